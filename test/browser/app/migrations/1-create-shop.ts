import type { Schema } from 'purlin';

const id = { type: 'integer', primary: true, generated: true } as const;
const optionalText = { type: 'text', nullable: true } as const;

export async function up(schema: Schema) {
  await schema.createTable('categories', {
    id,
    name: { type: 'text', unique: true },
    parent_id: { type: 'integer', nullable: true, references: 'categories.id' },
  });
  await schema.createTable('suppliers', {
    code: { type: 'text', primary: true },
    name: { type: 'text' },
    pin: optionalText,
  });
  await schema.createTable('products', {
    id,
    name: { type: 'text', length: 80, unique: true },
    price: { type: 'decimal', precision: 10, scale: 2 },
    stock: { type: 'integer' },
    weight: { type: 'number', nullable: true },
    active: { type: 'boolean' },
    status: { type: 'text' },
    badges: { type: 'text' },
    released: { type: 'date', nullable: true },
    checked_at: { type: 'datetime', nullable: true },
    contact: optionalText,
    website: optionalText,
    notes: optionalText,
    description: optionalText,
    category_id: { type: 'integer', references: 'categories.id' },
    supplier_code: { ...optionalText, references: 'suppliers.code' },
  });
  await schema.createTable('kits', {
    id,
    name: { type: 'text' },
    margin: { type: 'text' },
    aisle: optionalText,
    level: { type: 'integer', nullable: true },
  });
  const kit = { type: 'integer', references: 'kits.id', onDelete: 'cascade' } as const;
  const supplier = { type: 'text', references: 'suppliers.code' } as const;
  await schema.createTable('kit_sellers', {
    kit_id: { ...kit, primary: true },
    supplier_code: { ...supplier, primary: true },
  });
  await schema.createTable('parts', {
    id,
    kit_id: kit,
    supplier_code: supplier,
    quantity: { type: 'integer' },
    cost: { type: 'integer' },
  });
}
