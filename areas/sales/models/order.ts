import {
  Access,
  DateOnly,
  Display,
  History,
  Multiline,
  Owned,
  type StoredFile,
  Upload,
  type User,
} from 'purlin';
import type { UserAccount } from '../../account/models/user-account.js';
import { isManager } from '../is-manager.js';
import type { Customer } from './customer.js';
import type { OrderLine } from './order-line.js';

const untilShipped = (user: User, { status }: Order) =>
  isManager(user) || status !== 'shipped' || 'Once an order has left the yard, only a manager can change it.';

@Access({ read: ['Manager', 'Sales'], update: untilShipped, delete: untilShipped })
@History()
export class Order {
  @Display('No.') id!: number;
  customer!: Customer;
  @DateOnly() @Display('Deliver by') due?: string;
  status: 'draft' | 'confirmed' | 'shipped' = 'draft';
  @Access({ write: ['Manager'] }) salesperson?: UserAccount;
  @Owned() lines!: OrderLine[];
  @Upload({ types: ['application/pdf', 'text/plain', 'image/*'] }) purchaseOrder?: StoredFile;
  @Multiline() notes?: string;

  /** Summed in whole cents, which floating point keeps exactly. */
  total(): number {
    const cents = this.lines.map(({ quantity, unitPrice }) => quantity * Math.round(Number(unitPrice) * 100));
    return cents.reduce((sum, amount) => sum + amount, 0) / 100;
  }
}
