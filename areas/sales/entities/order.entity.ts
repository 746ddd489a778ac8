import { column, defineEntity, relation } from 'purlin';
import { UserAccount } from '../../account/models/user-account.js';
import { Customer } from '../models/customer.js';
import { OrderLine } from '../models/order-line.js';
import { Order } from '../models/order.js';

export const OrderEntity = defineEntity(Order, {
  tableName: 'orders',
  columns: {
    id: column.integer({ primary: true, generated: true }),
    due: column.date({ nullable: true }),
    status: column.choice(['draft', 'confirmed', 'shipped']),
    purchaseOrder: column.file({ name: 'purchase_order', nullable: true }),
    notes: column.text({ nullable: true }),
  },
  relations: {
    customer: relation.reference(() => Customer, { column: 'customer_id' }),
    salesperson: relation.reference(() => UserAccount, { column: 'salesperson_id', nullable: true }),
    lines: relation.owned(() => OrderLine, 'order'),
  },
});
