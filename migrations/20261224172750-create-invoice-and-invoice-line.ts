import type { Schema } from 'purlin';

export async function up(schema: Schema): Promise<void> {
  await schema.createTable('invoices', {
    id: { type: 'integer', primary: true, generated: true },
    number: { type: 'text', nullable: true, derived: 'numbered', unique: true },
    customer_id: { type: 'integer', references: 'customers.id' },
    issued: { type: 'date' },
    due: { type: 'date' },
    status: { type: 'text', default: 'draft', choices: ['draft', 'approved', 'overdue', 'paid'] },
    vat_rate: { type: 'decimal', precision: 4, scale: 1, default: '20.0' },
    net: { type: 'decimal', precision: 14, scale: 2, derived: 'computed' },
    vat: { type: 'decimal', precision: 14, scale: 2, derived: 'computed' },
    total: { type: 'decimal', precision: 14, scale: 2, derived: 'computed' },
    notes: { type: 'text', nullable: true },
  });
  await schema.createTable('invoice_lines', {
    id: { type: 'integer', primary: true, generated: true },
    product_id: { type: 'integer', references: 'products.id' },
    quantity: { type: 'integer', default: 1 },
    unit_price: { type: 'decimal', precision: 10, scale: 2 },
    amount: { type: 'decimal', precision: 14, scale: 2, derived: 'computed' },
    invoice_id: { type: 'integer', references: 'invoices.id', onDelete: 'cascade' },
    position: { type: 'integer', nullable: true },
  });
}

export async function down(schema: Schema): Promise<void> {
  await schema.dropTable('invoices', 'invoice_lines');
}
