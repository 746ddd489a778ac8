import { Controller, Get } from '@nestjs/common';
import { view } from 'purlin';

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
  archive() {}
}
