import { Controller, Get } from '@nestjs/common';
import { FromSelection, view } from 'purlin';

export class Product {
  code!: string;
}

@Controller(':tenant/products')
export class ProductsController {
  @Get()
  index() {
    return view(new Product());
  }

  @Get('archive')
  archive(@FromSelection(Product, { authorizeAs: 'idnex' }) _ticked: unknown) {} // ! 'idnex': Did you mean "index"?
}
