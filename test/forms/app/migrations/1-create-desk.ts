import type { Schema } from 'purlin';

const id = { type: 'integer', primary: true, generated: true } as const;
const text = { type: 'text' } as const;
const nullable = true;
const customer = { type: 'integer', references: 'customers.id' } as const;

export async function up(schema: Schema) {
  await schema.createTable('customers', { id, name: text, customer_id: { ...customer, nullable } });
  await schema.createTable('products', { id, name: text, code: { ...text, unique: true } });
  await schema.createTable('invoices', {
    id,
    customer_id: customer,
    memo: { ...text, nullable },
    sent_at: { type: 'datetime', nullable },
    pin: { ...text, nullable },
  });
  await schema.createTable('lines', {
    id,
    invoice_id: { type: 'integer', references: 'invoices.id', onDelete: 'cascade' },
    product_id: { type: 'integer', references: 'products.id' },
    quantity: { type: 'decimal', precision: 10, scale: 2 },
    due: { type: 'date', nullable },
    position: { type: 'integer', nullable },
  });
  await schema.createTable('folders', {
    id,
    name: text,
    referred_id: { ...customer, nullable },
    customer_id: { ...customer, nullable },
  });
  await schema.createTable('attachments', {
    id,
    folder_id: { type: 'integer', references: 'folders.id', onDelete: 'cascade' },
    file: text,
    copies: { type: 'integer' },
    added_at: { type: 'datetime' },
  });
}
