const folder = 'areas/sales/models';

/** One of each relation and key that the shop's models lack. */
export const orderModels = {
  [`${folder}/order.ts`]: `import { Owned, Unique } from 'purlin';
import type { Address } from './address.js';
import type { Bin } from './bin.js';
import type { OrderLine } from './order-line.js';
import type { Tag } from './tag.js';

export enum Priority {
  Low,
  High,
}

export class Order {
  orderId!: number;
  title!: string;
  priority: Priority = Priority.Low;
  billing!: Address;
  delivery?: Address;
  tags!: Tag[];
  @Unique() bin?: Bin;
  @Owned() lines!: OrderLine[];
}
`,
  [`${folder}/order-line.ts`]: `import { IsInt, Min } from 'class-validator';
import type { Product } from '../../shop/models/product.js';

export class OrderLine {
  id!: number;
  product?: Product;
  @IsInt() @Min(1) quantity!: number;
}
`,
  [`${folder}/address.ts`]: `export class Address {
  city!: string;
  street?: string;
}
`,
  [`${folder}/tag.ts`]: `import { Key } from 'purlin';
import type { Order } from './order.js';

export class Tag {
  @Key() code!: string;
  readonly orders!: Order[];
}
`,
  [`${folder}/bin.ts`]: `import { Key } from 'purlin';

export class Bin {
  @Key() aisle!: string;
  @Key() level!: number;
  name!: string;
}
`,
  [`${folder}/review.ts`]: `import { Display, Key } from 'purlin';
import type { Order } from './order.js';

export class Review {
  @Key() @Display('For "order" {{ 1 }}') order!: Order;
  @Key() author!: string;
  written?: Date;
  topics!: ('speed' | 'price')[];
}
`,
};
