import { Controller, Get, Injectable, Post } from '@nestjs/common';
import {
  Authorize,
  CrudRepository,
  EditForm,
  Form,
  FromEditForm,
  FromForm,
  FromGrid,
  FromRecord,
  redirectToAction,
  TypeOrmRepository,
  view,
  type GridQuery,
} from 'purlin';
import { DataSource } from 'typeorm';
import { Product } from './models.js';

export abstract class ProductRepository extends CrudRepository<Product> {}

@Injectable()
export class TypeOrmProductRepository extends TypeOrmRepository<Product> implements ProductRepository {
  constructor(dataSource: DataSource) {
    super(dataSource, Product);
  }
}

const fields = [
  'name',
  'price',
  'stock',
  'active',
  'status',
  'tags',
  'released',
  'checkedAt',
  'contact',
  'category',
] as const;

@Controller('products')
export class ProductsController {
  constructor(private readonly products: ProductRepository) {}

  @Get()
  async index(@FromGrid(Product) query: GridQuery<Product>) {
    return view(await this.products.page(query));
  }

  @Get('new')
  new() {
    return view(new Form(Product));
  }

  @Post('new')
  async create(@FromForm(Product, fields) form: Form<Product>) {
    if (!form.isValid) return view(form, { name: 'new' });
    const { id } = await this.products.add(form.value);
    return redirectToAction(ProductsController, 'details', { id }).notice('Product created.');
  }

  @Get(':id')
  details(@FromRecord(Product) product: Product) {
    return view(product);
  }

  @Authorize({ roles: ['Editor'] })
  @Get(':id/edit')
  edit(@FromRecord(Product) product: Product) {
    return view(new EditForm(product));
  }

  @Authorize({ roles: ['Editor'] })
  @Post(':id/edit')
  async update(@FromEditForm(Product, fields) form: EditForm<Product>) {
    if (!form.isValid) return view(form, { name: 'edit' });
    const { id } = await this.products.update(form.original, form.changes);
    return redirectToAction(ProductsController, 'details', { id });
  }
}
