import { IsInt, Max, Min } from 'class-validator';
import { ChoicesWhere, Computed, CopiedFrom, decimal, Decimal, Money } from 'purlin';
import type { Product } from '../../catalog/models/product.js';

export class OrderLine {
  id!: number;
  @ChoicesWhere(() => ({ listed: true })) product!: Product;
  @IsInt() @Min(1) @Max(9999) quantity: number = 1;
  @Decimal(10, 2) @Min(0) @CopiedFrom('product.price') unitPrice!: string;
  @Decimal(14, 2)
  @Money('EUR')
  @Computed((line: OrderLine) => decimal(line.unitPrice).times(line.quantity))
  amount!: string;
}
