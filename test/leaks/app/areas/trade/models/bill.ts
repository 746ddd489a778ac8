import { IsInt } from 'class-validator';
import {
  Access,
  Archivable,
  ChoicesWhere,
  Computed,
  CopiedFrom,
  decimal,
  Decimal,
  History,
  Numbered,
  OnlyWhen,
  Stamp,
  Workflow,
} from 'purlin';
import type { UserAccount } from '../../account/models/user-account.js';
import type { Product } from './product.js';
import type { Supplier } from './supplier.js';

/** It has every business rule. Its tenant is its product's. */
@History()
@Archivable()
@Access({ read: ['Clerk', 'Manager', 'Support'] })
@Workflow('status', {
  editable: ['draft'],
  except: ['note'],
  transitions: {
    send: { from: 'draft', to: 'sent' },
    approve: { from: 'sent', to: 'approved', roles: ['Manager'] },
    recall: { from: 'sent', to: 'draft', asks: ['reason'], mayAsk: ['verdict', 'substitute'] },
  },
})
export class Bill {
  id!: number;
  @Numbered('B{000}', { on: 'send' }) number?: string;
  product!: Product;
  supplier?: Supplier;
  @ChoicesWhere(({ supplier }: Bill) => ({ supplier })) spare?: Product;
  status: 'draft' | 'sent' | 'approved' = 'draft';
  note?: string;
  @IsInt() quantity = 1;
  @OnlyWhen(({ quantity }: Bill) => quantity > 5) @Access({ read: ['Manager'] }) rebate?: string;
  @Decimal(10, 2) @CopiedFrom('product.price') price!: string;
  @Access({ read: ['Manager'] }) @Decimal(10, 2) @CopiedFrom('product.cost') cost?: string;
  @Decimal(14, 2) @Computed(({ price, quantity }: Bill) => decimal(price).times(quantity)) total!: string;
  @Access({ read: ['Manager'] })
  @Decimal(14, 2)
  @Computed(({ total, cost }: Bill) => decimal(total).minus(decimal(cost)))
  profit!: string;
  /** It reads a hidden field, and is the same in both worlds. */
  @Computed(({ cost }: Bill) => decimal(cost).gt(100_000)) isInsured!: boolean;
  reason?: string;
  @Access({ read: ['Manager'] }) verdict?: string;
  substitute?: Product;
  @Stamp('created') createdBy?: UserAccount;
  @Stamp('send') sentBy?: string;
  @Access({ read: ['Manager'] }) @Stamp('updated') updatedAt!: Date;
}
