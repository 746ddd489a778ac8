import { IsInt } from 'class-validator';
import { Computed, CopiedFrom, decimal, Decimal, Numbered, Owned, sum } from 'purlin';

export class Article {
  id!: number;
  name!: string;
  @Decimal(10, 3) price!: string;
}

export class Invoice {
  id!: number;
  @Numbered('INV-{0000}') number!: string;
  @Owned() lines!: InvoiceLine[];
  @Decimal(12, 2) @Computed((invoice: Invoice) => sum(invoice.lines, 'amount')) total!: string;
}

export class InvoiceLine {
  id!: number;
  article!: Article;
  @IsInt() quantity: number = 1;
  @Decimal(10, 3) @CopiedFrom('article.price') unitPrice!: string;
  @Decimal(12, 2)
  @Computed((line: InvoiceLine) => decimal(line.unitPrice).times(line.quantity))
  amount!: string;
}
