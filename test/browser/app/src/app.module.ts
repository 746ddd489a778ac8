import { join } from 'node:path';
import { Module } from '@nestjs/common';
import type { Request } from 'express';
import { Area, PurlinModule, UserSource, type Policy } from 'purlin';
import {
  CategoriesController,
  KitsController,
  ProductsController,
  SuppliersController,
} from '../areas/shop/controllers.js';
import { entities } from '../areas/shop/models.js';

export const root = join(import.meta.dirname, '..');

/** Believes a cookie. */
class CookieUserSource extends UserSource {
  userOf({ headers }: Request) {
    const name = /\bwho=(\w+)/.exec(headers.cookie ?? '')?.[1];
    return name ? { id: name, name, roles: [] } : undefined;
  }
}

/** A reader deletes nothing, and a clerk only the record with the key 1. */
const mayDelete: Policy = async ({ name }, { routeValues }) =>
  name !== 'reader' && (name !== 'clerk' || String(routeValues.id) === '1');

@Area({
  name: 'shop',
  controllers: [ProductsController, CategoriesController, SuppliersController, KitsController],
  entities,
  providers: [{ provide: UserSource, useClass: CookieUserSource }],
  navigation: [
    { label: 'Products', controller: ProductsController },
    { label: 'Categories', controller: CategoriesController },
    { label: 'Suppliers', controller: SuppliersController },
  ],
})
class ShopArea {}

@Module({
  imports: [
    PurlinModule.forRoot({
      root,
      screens: true,
      title: 'Toolshed',
      authorization: { policies: { mayDelete } },
    }),
    ShopArea,
  ],
})
export class AppModule {}
