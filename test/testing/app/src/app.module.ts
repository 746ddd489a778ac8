import { join } from 'node:path';
import { Module } from '@nestjs/common';
import { Area, PurlinModule, UserSource } from 'purlin';
import { CookieUserSource, DeskController, Greeter } from '../areas/shop/desk.controller.js';
import { entities } from '../areas/shop/models.js';
import {
  ProductRepository,
  ProductsController,
  TypeOrmProductRepository,
} from '../areas/shop/products.controller.js';

export const root = join(import.meta.dirname, '..');

@Area({
  name: 'shop',
  controllers: [ProductsController, DeskController],
  entities,
  providers: [
    Greeter,
    { provide: UserSource, useClass: CookieUserSource },
    { provide: ProductRepository, useClass: TypeOrmProductRepository },
  ],
})
class ShopArea {}

@Module({ imports: [PurlinModule.forRoot({ root, screens: true }), ShopArea] })
export class AppModule {}
