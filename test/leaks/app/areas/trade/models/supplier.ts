import { Access, History, Unique } from 'purlin';
import type { Product } from './product.js';
import type { Review } from './review.js';

/** Shared by all tenants, whose products refer to it. */
@History()
export class Supplier {
  id!: number;
  @Unique() name!: string;
  @Access({ read: ['Manager'] }) terms?: string;
  products!: Product[];
  reviews!: Review[];
}
