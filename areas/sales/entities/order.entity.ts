import { column, defineEntity, relation } from 'purlin';
import { UserAccount } from '../../account/models/user-account.js';
import { Customer } from '../models/customer.js';
import { OrderLine } from '../models/order-line.js';
import { Order } from '../models/order.js';

export const OrderEntity = defineEntity(Order, {
  tableName: 'orders',
  columns: {
    id: column.integer({ primary: true, generated: true }),
    number: column.text({ nullable: true, unique: true }),
    reference: column.text({ length: 30, nullable: true }),
    placed: column.date(),
    due: column.date({ nullable: true }),
    status: column.choice(['draft', 'confirmed', 'shipped', 'cancelled']),
    reason: column.text({ length: 200, nullable: true }),
    delivery: column.choice(['customer', 'site']),
    siteAddress: column.text({ name: 'site_address', length: 120, nullable: true }),
    total: column.decimal(14, 2),
    purchaseOrder: column.file({ name: 'purchase_order', nullable: true }),
    notes: column.text({ nullable: true }),
    confirmedAt: column.datetime({ name: 'confirmed_at', nullable: true }),
  },
  relations: {
    customer: relation.reference(() => Customer, { column: 'customer_id' }),
    salesperson: relation.reference(() => UserAccount, { column: 'salesperson_id', nullable: true }),
    lines: relation.owned(() => OrderLine, 'order', { position: 'position' }),
  },
  uniques: [{ columns: ['customer', 'reference'] }],
});
