import type { Schema } from 'purlin';

const nullable = true;
const id = { type: 'integer', primary: true, generated: true } as const;
const integer = { type: 'integer' } as const;
const text = { type: 'text' } as const;
const note = { ...text, nullable };
const instant = { type: 'datetime', nullable } as const;
const decimal = (precision: number, scale: number) => ({ type: 'decimal', precision, scale }) as const;
const money = decimal(12, 2);
const keyOf = (table: string) => ({ ...integer, references: `${table}.id` });

export async function up(schema: Schema) {
  await schema.createTable('clerks', { id, name: text });
  await schema.createTable('products', {
    id,
    name: text,
    price: decimal(10, 3),
    cost: { ...decimal(10, 2), nullable },
    sold: integer,
    archived_at: instant,
  });
  await schema.createTable('customers', {
    id,
    name: text,
    email: text,
    owed: decimal(14, 2),
    invoice_count: integer,
    largest: { ...money, nullable },
    since: { type: 'date', nullable },
    archived_at: instant,
  });
  await schema.addIndex('customers', ['email', 'name'], { unique: true });
  await schema.createTable('contacts', { id, name: text, customer_id: keyOf('customers') });
  await schema.createTable('invoices', {
    id,
    number: { ...note, unique: true },
    customer_id: keyOf('customers'),
    contact_id: { ...keyOf('contacts'), nullable },
    issued: { type: 'date' },
    status: text,
    reason: note,
    delivery: text,
    address: note,
    freight: { ...decimal(6, 2), nullable },
    notes: note,
    total: money,
    paid: money,
    due: money,
    created_at: { type: 'datetime' },
    created_by_id: { ...keyOf('clerks'), nullable },
    updated_by: note,
    approved_at: instant,
  });
  await schema.createTable('lines', {
    id,
    invoice_id: { ...keyOf('invoices'), onDelete: 'cascade' },
    product_id: keyOf('products'),
    quantity: integer,
    unit_price: decimal(10, 3),
    amount: money,
    margin: decimal(14, 2),
    packed: { type: 'boolean' },
  });
  await schema.createTable('payments', {
    id,
    receipt: { ...text, unique: true },
    invoice_id: keyOf('invoices'),
    amount: money,
    archived_at: instant,
  });
  await schema.createTable('budgets', {
    id,
    parent_id: { ...keyOf('budgets'), nullable },
    own: integer,
    shares: integer,
    below: integer,
    whole: integer,
    per_share: decimal(4, 1),
  });
  await schema.createTable('tickets', {
    id,
    branch: text,
    code: text,
    opened: { type: 'datetime' },
    desk: { ...integer, nullable },
    seat: { ...integer, nullable },
  });
  await schema.addIndex('tickets', ['branch', 'code'], { unique: true });
}
