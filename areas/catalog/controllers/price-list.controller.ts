import { Controller, Get } from '@nestjs/common';
import {
  AllowAnonymous,
  FromGrid,
  FromRecord,
  type GridQuery,
  HandleError,
  notFound,
  OutputCache,
  RedirectPermanent,
  SessionState,
  SessionStateBehavior,
  view,
} from 'purlin';
import { QueryFailedError } from 'typeorm';
import { Category } from '../models/category.js';
import { Product } from '../models/product.js';
import { Tag } from '../models/tag.js';
import { ProductRepository } from '../repositories/product.repository.js';

// All that the public may search, sort and filter by.
const fields = ['name', 'category', 'price'] as const;

/** The one part of the catalog that customers see. */
@AllowAnonymous()
@SessionState(SessionStateBehavior.Disabled)
@OutputCache({ duration: 300, tags: [Product, Category, Tag] })
@HandleError({ exception: QueryFailedError, view: 'unavailable' })
@Controller('price-list')
export class PriceListController {
  constructor(private readonly products: ProductRepository) {}

  // The address in the printed brochure.
  @RedirectPermanent('/prices')
  @Get()
  async index(@FromGrid(Product, { fields, sort: 'name' }) query: GridQuery<Product>) {
    return view(await this.products.page({ ...query, filters: { ...query.filters, listed: true } }));
  }

  @RedirectPermanent('/prices/:id')
  @Get(':id')
  details(@FromRecord(Product) product: Product) {
    return product.listed ? view(product) : notFound();
  }
}
