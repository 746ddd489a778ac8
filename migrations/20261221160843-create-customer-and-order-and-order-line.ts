import type { Schema } from 'purlin';

export async function up(schema: Schema): Promise<void> {
  await schema.createTable('customers', {
    id: { type: 'integer', primary: true, generated: true },
    name: { type: 'text', length: 80 },
    email: { type: 'text', unique: true },
    address_street: { type: 'text', length: 80 },
    address_city: { type: 'text', length: 40 },
    address_postcode: { type: 'text', length: 12, nullable: true },
  });
  await schema.createTable('orders', {
    id: { type: 'integer', primary: true, generated: true },
    customer_id: { type: 'integer', references: 'customers.id' },
    due: { type: 'date', nullable: true },
    status: { type: 'text', default: 'draft' },
    salesperson_id: { type: 'integer', nullable: true, references: 'user_accounts.id' },
    purchase_order: { type: 'text', nullable: true },
    notes: { type: 'text', nullable: true },
  });
  await schema.createTable('order_lines', {
    id: { type: 'integer', primary: true, generated: true },
    product_id: { type: 'integer', references: 'products.id' },
    quantity: { type: 'integer', default: 1 },
    unit_price: { type: 'decimal', precision: 10, scale: 2 },
    order_id: { type: 'integer', references: 'orders.id', onDelete: 'cascade' },
  });
}

export async function down(schema: Schema): Promise<void> {
  await schema.dropTable('customers', 'orders', 'order_lines');
}
