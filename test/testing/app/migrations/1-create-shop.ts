import type { Schema } from 'purlin';

export async function up(schema: Schema) {
  await schema.createTable('categories', {
    code: { type: 'text', length: 8, primary: true },
    name: { type: 'text' },
    parent_code: { type: 'text', length: 8, nullable: true, references: 'categories.code' },
  });
  await schema.createTable('products', {
    id: { type: 'integer', primary: true, generated: true },
    name: { type: 'text', length: 40, unique: true },
    sku: { type: 'text', nullable: true },
    price: { type: 'decimal', precision: 19, scale: 2 },
    stock: { type: 'integer' },
    active: { type: 'boolean' },
    status: { type: 'text' },
    tags: { type: 'text' },
    released: { type: 'date', nullable: true },
    checked_at: { type: 'datetime', nullable: true },
    contact: { type: 'text', nullable: true, unique: true },
    category_code: { type: 'text', length: 8, references: 'categories.code' },
  });
  await schema.createTable('notes', {
    id: { type: 'uuid', primary: true, generated: true },
    stars: { type: 'number' },
    follows_id: { type: 'uuid', nullable: true, references: 'notes.id' },
  });
}
