import type { Schema } from 'purlin';

export async function up(schema: Schema): Promise<void> {
  await schema.changeColumn('orders', 'status', {
    type: 'text',
    default: 'draft',
    choices: ['draft', 'confirmed', 'shipped', 'cancelled'],
  });
  await schema.addColumn(
    'customers',
    'on_order',
    { type: 'decimal', precision: 14, scale: 2, derived: 'sum of orders.total where status is confirmed' },
    { derive: true },
  );
  await schema.addColumn('customers', 'archived_at', { type: 'datetime', nullable: true });
  await schema.addColumn(
    'orders',
    'number',
    { type: 'text', nullable: true, derived: 'numbered', unique: true },
    { derive: true },
  );
  await schema.addColumn('orders', 'reference', { type: 'text', length: 30, nullable: true });
  await schema.addColumn('orders', 'reason', { type: 'text', length: 200, nullable: true });
  await schema.addColumn('orders', 'delivery', {
    type: 'text',
    default: 'customer',
    choices: ['customer', 'site'],
  });
  await schema.addColumn('orders', 'site_address', { type: 'text', length: 120, nullable: true });
  await schema.addColumn(
    'orders',
    'total',
    { type: 'decimal', precision: 14, scale: 2, derived: 'computed' },
    { derive: true },
  );
  await schema.addColumn('orders', 'confirmed_at', { type: 'datetime', nullable: true });
  await schema.addColumn(
    'order_lines',
    'amount',
    { type: 'decimal', precision: 14, scale: 2, derived: 'computed' },
    { derive: true },
  );
  await schema.addColumn('order_lines', 'position', { type: 'integer', nullable: true });
  await schema.addRules('orders', { unique: [['customer_id', 'reference']] });
}

export async function down(schema: Schema): Promise<void> {
  await schema.dropRules('orders', { unique: [['customer_id', 'reference']] });
  await schema.dropColumn('order_lines', 'position');
  await schema.dropColumn('order_lines', 'amount');
  await schema.dropColumn('orders', 'confirmed_at');
  await schema.dropColumn('orders', 'total');
  await schema.dropColumn('orders', 'site_address');
  await schema.dropColumn('orders', 'delivery');
  await schema.dropColumn('orders', 'reason');
  await schema.dropColumn('orders', 'reference');
  await schema.dropColumn('orders', 'number');
  await schema.dropColumn('customers', 'archived_at');
  await schema.dropColumn('customers', 'on_order');
  await schema.changeColumn('orders', 'status', {
    type: 'text',
    default: 'draft',
    choices: ['draft', 'confirmed', 'shipped'],
  });
}
