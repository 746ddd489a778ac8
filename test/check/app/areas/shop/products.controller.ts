import { Controller, Get, Post } from '@nestjs/common';
import { EditForm, Form, FromEditForm, FromForm, FromRecord, redirectToAction, RouteName, view, type Page } from 'purlin';
import { Product } from './models.js';

const fields = ['name', 'price', 'origin.city', 'parts.quantity'] as const;

@Controller('products')
export class ProductsController {
  @Get()
  index() {
    return view({} as Page<Product>);
  }

  @Get('new')
  new() {
    return view(new Form(Product));
  }

  @Post('new')
  create(@FromForm(Product, fields) form: Form<Product>) {
    if (!form.isValid) return view(form, { name: 'new' });
    return redirectToAction(ProductsController, 'details'); // ! 'details': needs a value for "id"
  }

  @RouteName('product')
  @Get(':id')
  details(@FromRecord(Product) product: Product) {
    return view(product, { data: { rivals: [product] } });
  }

  @Get('search')
  search() {} // ! search: GET /shop/products/search never reaches ProductsController.search: ProductsController.details (/shop/products/:id) answers first. Put it before

  @Post('search')
  find() {}

  @Get(':id/edit')
  edit(@FromRecord(Product) product: Product) {
    return view(new EditForm(product));
  }

  @Post(':id/edit')
  update(@FromEditForm(Product, ['name', 'price', 'origin', 'parts', 'cost']) form: EditForm<Product>) {
    return form.isValid ? redirectToAction(ProductsController, 'details') : view(form, { name: 'edit' });
  }

  @Get(':code/edit')
  twin() {} // ! twin: Give one of them another path

  @Get(':id/parts{/:part}')
  parts() {}

  @Get(':id/*rest')
  rest() {}
}
