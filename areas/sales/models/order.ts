import { MaxLength } from 'class-validator';
import {
  Access,
  Computed,
  DateOnly,
  Decimal,
  Display,
  History,
  Money,
  Multiline,
  Numbered,
  OnlyWhen,
  Owned,
  Stamp,
  type StoredFile,
  sum,
  Unique,
  Upload,
  type User,
  Workflow,
} from 'purlin';
import type { UserAccount } from '../../account/models/user-account.js';
import { isManager } from '../is-manager.js';
import type { Customer } from './customer.js';
import type { OrderLine } from './order-line.js';

const untilShipped = (user: User, { status }: Order) =>
  isManager(user) || status !== 'shipped' || 'Once an order has left the yard, only a manager can change it.';

@Access({ read: ['Manager', 'Sales'], update: untilShipped, delete: untilShipped })
@History()
@Unique(['customer', 'reference'])
@Workflow('status', {
  editable: ['draft'],
  except: ['due', 'salesperson', 'notes'],
  transitions: {
    confirm: {
      from: 'draft',
      to: 'confirmed',
      when: (_user, { lines }: Order) => lines.length > 0 || 'An order needs a line to be confirmed.',
    },
    ship: { from: 'confirmed', to: 'shipped', label: 'Mark as shipped' },
    cancel: {
      from: 'confirmed',
      to: 'cancelled',
      label: 'Cancel order',
      roles: ['Manager'],
      asks: ['reason'],
    },
  },
})
export class Order {
  id!: number;
  @Numbered('SO-{0000}', { on: 'confirm' }) @Display('No.') number?: string;
  customer!: Customer;
  @MaxLength(30) @Display('Their reference') reference?: string;
  @DateOnly() placed: string = new Date().toISOString().slice(0, 10);
  @DateOnly() @Display('Deliver by') due?: string;
  status: 'draft' | 'confirmed' | 'shipped' | 'cancelled' = 'draft';
  @MaxLength(200) @Display('Reason for cancelling') reason?: string;
  @Access({ write: ['Manager'] }) salesperson?: UserAccount;
  @Display('Deliver to') delivery: 'customer' | 'site' = 'customer';
  @OnlyWhen((order: Order) => order.delivery === 'site', { required: true })
  @MaxLength(120)
  siteAddress?: string;
  @Owned({ ordered: true }) lines!: OrderLine[];
  @Decimal(14, 2) @Money('EUR') @Computed((order: Order) => sum(order.lines, 'amount')) total!: string;
  @Upload({ types: ['application/pdf', 'text/plain', 'image/*'] }) purchaseOrder?: StoredFile;
  @Multiline() notes?: string;
  @Stamp('confirm') confirmedAt?: Date;
}
