import { MaxLength } from 'class-validator';
import { Access, Unique } from 'purlin';
import type { Product } from './product.js';

@Access({ write: ['Manager'] })
export class Category {
  id!: number;
  @MaxLength(40) @Unique() name!: string;
  products!: Product[];
}
