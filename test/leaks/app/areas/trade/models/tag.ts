import type { Product } from './product.js';

/** Shared. It lists the other side of a hidden many-to-many. */
export class Tag {
  id!: number;
  name!: string;
  readonly products!: Product[];
}
