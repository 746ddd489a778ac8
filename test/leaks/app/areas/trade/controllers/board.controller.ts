import { Controller, Get } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Authorize, ChildActionOnly, findPage, FromGrid, type GridQuery, OutputCache, view } from 'purlin';
import type { Repository } from 'typeorm';
import { Product } from '../models/product.js';

/** Written by hand, with no thought for rights or tenants. */
@Controller('board')
export class BoardController {
  constructor(@InjectRepository(Product) private readonly products: Repository<Product>) {}

  @Authorize()
  @OutputCache({ duration: 86_400, tags: [Product] })
  @Get()
  async index(@FromGrid(Product) query: GridQuery<Product>) {
    return view(await findPage(this.products, query));
  }

  @Get('live')
  live() {
    return view();
  }

  @ChildActionOnly()
  @OutputCache({ duration: 86_400, tags: [Product] })
  @Get('latest')
  async latest() {
    return view(await findPage(this.products, { sort: 'id', dir: 'desc' }));
  }
}
