import { column, defineEntity, relation } from 'purlin';
import { Product } from '../../catalog/models/product.js';
import { OrderLine } from '../models/order-line.js';
import { Order } from '../models/order.js';

export const OrderLineEntity = defineEntity(OrderLine, {
  tableName: 'order_lines',
  columns: {
    id: column.integer({ primary: true, generated: true }),
    quantity: column.integer(),
    unitPrice: column.decimal(10, 2, { name: 'unit_price' }),
    amount: column.decimal(14, 2),
  },
  relations: {
    product: relation.reference(() => Product, { column: 'product_id' }),
    order: relation.reference(() => Order, { column: 'order_id', onDelete: 'CASCADE' }),
  },
});
