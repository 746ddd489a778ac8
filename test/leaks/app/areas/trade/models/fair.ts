import { History } from 'purlin';
import type { Product } from './product.js';

/** Shared, with a reference and links to tenants' records. */
@History()
export class Fair {
  id!: number;
  name!: string;
  star?: Product;
  products!: Product[];
}
