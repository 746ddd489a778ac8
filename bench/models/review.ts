import type { Product } from './product.js';

/** Gives the benchmark a look-up over the products. */
export class Review {
  id!: number;
  title!: string;
  product!: Product;
}
