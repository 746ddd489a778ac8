import { IsInt } from 'class-validator';
import { Access, History, Owned, Unique } from 'purlin';
import type { UserAccount } from '../../account/models/user-account.js';
import type { Product } from './product.js';

export class Line {
  id!: number;
  item!: string;
  part?: Product;
  @Access({ read: ['Manager'] }) margin?: string;
  @Access({ write: ['Manager'] }) @IsInt() discount = 0;
}

export class Remark {
  id!: number;
  text!: string;
}

export class Credit {
  bank?: string;
}

/** Its tenant is its product's. */
@History()
@Access({
  create: (user, order: Order) =>
    order.amount <= 1000 || user.roles.includes('Manager') || 'That is over 1,000.',
  update: (_user, order: Order) => !order.closed || 'It is closed.',
  delete: (_user, order: Order) => !order.closed || 'It is closed.',
})
export class Order {
  id!: number;
  @Unique() code!: string;
  product!: Product;
  @IsInt() amount = 1;
  closed = false;
  handler?: UserAccount;
  @Access({ read: ['Manager'] }) credit?: Credit;
  @Owned() lines!: Line[];
  @Access({ read: ['Manager'] }) @Owned() remarks!: Remark[];
}
