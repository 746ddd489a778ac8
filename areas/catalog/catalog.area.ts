import { Area, Authorize } from 'purlin';
import { CategoriesController } from './controllers/categories.controller.js';
import { PriceListController } from './controllers/price-list.controller.js';
import { ProductsController } from './controllers/products.controller.js';
import { TagsController } from './controllers/tags.controller.js';
import { CategoryEntity } from './entities/category.entity.js';
import { ProductEntity } from './entities/product.entity.js';
import { TagEntity } from './entities/tag.entity.js';
import { CategoryRepository, TypeOrmCategoryRepository } from './repositories/category.repository.js';
import { ProductRepository, TypeOrmProductRepository } from './repositories/product.repository.js';
import { TagRepository, TypeOrmTagRepository } from './repositories/tag.repository.js';

@Authorize()
@Area({
  name: 'catalog',
  defaultController: PriceListController,
  controllers: [CategoriesController, TagsController, ProductsController, PriceListController],
  entities: [CategoryEntity, TagEntity, ProductEntity],
  providers: [
    { provide: CategoryRepository, useClass: TypeOrmCategoryRepository },
    { provide: TagRepository, useClass: TypeOrmTagRepository },
    { provide: ProductRepository, useClass: TypeOrmProductRepository },
  ],
  exports: [CategoryRepository, TagRepository, ProductRepository],
  navigation: [
    { label: 'Price list', controller: PriceListController, icon: 'book-open' },
    { label: 'Categories', controller: CategoriesController, icon: 'folder-tree' },
    { label: 'Tags', controller: TagsController, icon: 'tags' },
    { label: 'Products', controller: ProductsController, icon: 'package' },
  ],
})
export class CatalogArea {}
