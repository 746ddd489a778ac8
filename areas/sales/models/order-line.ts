import { IsInt, Max, Min } from 'class-validator';
import { Decimal } from 'purlin';
import type { Product } from '../../catalog/models/product.js';

export class OrderLine {
  id!: number;
  product!: Product;
  @IsInt() @Min(1) @Max(9999) quantity: number = 1;
  @Decimal(10, 2) @Min(0) unitPrice!: string;
}
