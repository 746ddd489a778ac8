import { MaxLength } from 'class-validator';
import { Unique } from 'purlin';
import type { Product } from './product.js';

export class Category {
  id!: number;
  @MaxLength(40) @Unique() name!: string;
  products!: Product[];
}
