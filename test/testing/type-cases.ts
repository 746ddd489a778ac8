// Compiled by types.spec.ts, and never run. A line under @ts-expect-error must fail, and every other must pass.
import { expect as importedExpect } from '@jest/globals';
import type { CsvImport, PostedFile } from 'purlin';
import {
  editFormOf,
  factory,
  formOf,
  gridQueryOf,
  inMemoryRepository,
  modelOf,
  testApp,
} from 'purlin/testing';
import { Order } from '../data/app/models.js';
import { DeskController } from './app/areas/shop/desk.controller.js';
import { Category, Product } from './app/areas/shop/models.js';
import { ProductsController } from './app/areas/shop/products.controller.js';
import { AppModule } from './app/src/app.module.js';

const app = testApp(AppModule);
const client = app.client();
const controller = new ProductsController(inMemoryRepository(Product));
const product = await factory(Product, { name: (n) => `Saw ${n}`, sku: null }).create({ stock: 1 });
const result = await controller.create(
  await formOf(Product, { stock: 'many', category: 'TOOL', tags: ['new'] }),
);
const list = await client.get(ProductsController, 'index', { sort: 'name', 'filter.active': true });
const page = await client.get(ProductsController, 'edit', product);
const posted = await client.post(ProductsController, 'update', { id: 1 }, { name: 'Saw' });
await client.get(ProductsController, 'index', { row: 2, 'filter.price.from': '9.50' });
await client.post(ProductsController, 'create');
await client.get(DeskController, 'count', { by: 2 });
await client.get(DeskController, 'greet');

// An upload is no record to name in the URL.
declare class UploadsController {
  import(csv: CsvImport<Product>): void;
  attach(file?: PostedFile): void;
}
await client.post(UploadsController, 'import');
await client.post(UploadsController, 'attach');

// Action names
// @ts-expect-error -- no such action
await client.get(ProductsController, 'list');
// @ts-expect-error -- not a method
await client.post(ProductsController, 'products');
// @ts-expect-error -- no such action
await page.follow(ProductsController, 'show');
// @ts-expect-error -- no such action
expect(result).toRedirectToAction(ProductsController, 'show');
// @ts-expect-error -- no such action
importedExpect(result).toRedirectToAction(ProductsController, 'show');

// Route values
expect(result).toRedirectToAction(ProductsController, 'details', { id: 1 });
importedExpect(result).toRedirectToAction(ProductsController, 'details', product);
// @ts-expect-error -- the key is missing
await client.get(ProductsController, 'details');
// @ts-expect-error -- the route value is `id`
await client.get(ProductsController, 'details', { key: 1 });
// @ts-expect-error -- not a key
await client.get(ProductsController, 'edit', { id: true });
// @ts-expect-error -- a record of another model
await client.get(ProductsController, 'details', new Category());
// @ts-expect-error -- the action takes nothing
await client.get(ProductsController, 'new', { id: 1 });
// @ts-expect-error -- a form is no route value
await client.post(ProductsController, 'create', { name: 'Saw' });
// @ts-expect-error -- no such field to sort by
await client.get(ProductsController, 'index', { sort: 'nmae' });
// @ts-expect-error -- no such field to filter by
await client.get(ProductsController, 'index', { 'filter.nmae': 'Saw' });
// @ts-expect-error -- the route value is `id`
expect(result).toRedirectToAction(ProductsController, 'details', { key: 1 });

// Field names
expect(result).toHaveFieldError('name');
importedExpect(await page.submit({ name: '', category: product.category })).toHaveFieldError('name');
// @ts-expect-error -- no such field
await formOf(Product, { nmae: '' });
// @ts-expect-error -- no such field
await formOf(Product, {}, { fields: ['nmae'] });
// @ts-expect-error -- no such field
await editFormOf(product, { nmae: '' });
// @ts-expect-error -- neither a boolean nor text
await formOf(Product, { active: 1 });
// @ts-expect-error -- no such field
gridQueryOf(Product, { sort: 'nmae' });
// @ts-expect-error -- no such field
factory(Product, { nmae: 'Saw' });
// @ts-expect-error -- not one of the choices
await app.factory(Product).create({ status: 'sold' });
// @ts-expect-error -- a required field cannot be null
await app.factory(Product).create({ name: null });
// @ts-expect-error -- no such field
app.factory(Product).except('nmae');
// @ts-expect-error -- no such field
await page.submit({ nmae: '' });
// @ts-expect-error -- no such field
await client.post(ProductsController, 'update', product, { nmae: '' });
// @ts-expect-error -- no such field
expect(result).toHaveFieldError('nmae');
// @ts-expect-error -- no such field
expect(posted).not.toHaveFieldError('nmae');
// @ts-expect-error -- no such field
importedExpect(page.model).toHaveFieldError('nmae');

// Members of embedded values and of rows
const order = await app.factory(Order, { 'lines.quantity': (n) => n, lines: [{ quantity: 1 }] }).create();
expect(
  await editFormOf(order, { billing: { city: '' }, lines: [{ product: 1 }], 'lines[1].quantity': 'x' }),
).toHaveFieldError('lines[0].quantity');
// @ts-expect-error -- no such member
await formOf(Order, { billing: { town: '' } });
// @ts-expect-error -- no such cell
await formOf(Order, { lines: [{ qty: 1 }] });
// @ts-expect-error -- no such cell
app.factory(Order, { 'lines.qty': 1 });
// @ts-expect-error -- no such cell
expect(await formOf(Order)).toHaveFieldError('lines[0].qty');

await formOf(Order, order);
// @ts-expect-error -- only a list has an index
expect(await formOf(Order)).toHaveFieldError('billing[0].city');

class Route {
  start!: { name: string; point?: { north: number } };
  stops!: { point: { north: number } }[];
  validate() {}
}
expect(await formOf(Route, { 'start.point.north': 1 }, { fields: ['stops.point.north'] })).toHaveFieldError(
  'stops[0].point.north',
);
// @ts-expect-error -- no such member of a member
await formOf(Route, {}, { fields: ['start.point.south'] });
// @ts-expect-error -- a method has no members
await formOf(Route, {}, { fields: ['validate.north'] });

// Model properties
export const known: string[] = [
  modelOf(result).value.name,
  list.model.items[0].price,
  page.model.original.name,
];
export const unknown = [
  // @ts-expect-error -- no such property
  modelOf(result).value.nmae,
  // @ts-expect-error -- no such property
  controller.details(product).model.nmae,
  // @ts-expect-error -- no such property
  list.model.items[0].nmae,
  // @ts-expect-error -- no such property
  (await posted.follow(ProductsController, 'details')).model.nmae,
  // @ts-expect-error -- no such property
  (await app.reload(product))?.nmae,
];
