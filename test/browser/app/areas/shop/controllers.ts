import { Controller, Get, Post } from '@nestjs/common';
import {
  Authorize,
  EditForm,
  FromEditForm,
  FromRecord,
  FromGrid,
  FromSelection,
  Selection,
  view,
  type GridQuery,
} from 'purlin';
import { crudController } from './crud.controller.js';
import { Category, Kit, Product, Supplier } from './models.js';

@Authorize()
@Controller('products')
export class ProductsController extends crudController(Product, [
  'name',
  'price',
  'stock',
  'weight',
  'active',
  'status',
  'badges',
  'released',
  'checkedAt',
  'contact',
  'website',
  'notes',
  'description',
  'category',
  'supplier',
]) {
  @Post('retire')
  async retire(@FromSelection(Product) selection: Selection<Product>) {
    if (!selection.isConfirmed) return selection.confirmation('Retire');
    await selection.each((product) => this.records.update(product, { status: 'retired' }));
    return this.goTo('index').notice('Retired.');
  }

  @Get('views/desk')
  async desk(@FromGrid(Product) query: GridQuery<Product>) {
    return view(await this.records.page(query));
  }

  @Get(':id/tabbed')
  tabbed(@FromRecord(Product) product: Product) {
    return view(new EditForm(product));
  }

  @Post(':id/tabbed')
  saveTabbed(
    @FromEditForm(Product, ['name', 'status', 'notes', 'price', 'stock', 'website']) form: EditForm<Product>,
  ) {
    return form.isValid ? this.update(form) : view(form, { name: 'tabbed' });
  }

  @Get('views/overview')
  async overview(
    @FromGrid(Product, { prefix: 'p_', size: 2, sort: 'price', dir: 'desc', fields: ['name', 'price'] })
    products: GridQuery<Product>,
    @FromGrid(Category, { prefix: 'c_', size: 2 }) categories: GridQuery<Category>,
  ) {
    return view({
      products: await this.records.page(products),
      categories: await this.repositories.of(Category).page(categories),
    });
  }
}

@Authorize()
@Controller('categories')
export class CategoriesController extends crudController(Category, ['name', 'parent']) {}

@Authorize()
@Controller('suppliers')
export class SuppliersController extends crudController(Supplier, ['code', 'name', 'pin']) {}

@Authorize()
@Controller('kits')
export class KitsController extends crudController(Kit, [
  'name',
  'shelf',
  'sellers',
  'parts.supplier',
  'parts.quantity',
]) {}
