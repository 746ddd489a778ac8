import type { Schema } from 'purlin';

const id = { type: 'integer', primary: true, generated: true } as const;
const nullable = true;
const text = { type: 'text', nullable } as const;

export async function up(schema: Schema) {
  await schema.createTable('parts', {
    id,
    name: text,
    code: text,
    stock: { type: 'integer', nullable },
    price: { type: 'decimal', precision: 24, scale: 2, nullable },
    tax: { type: 'decimal', precision: 5, scale: 1, nullable },
    weight: { type: 'number', nullable },
    made: { type: 'date', nullable },
    checked: { type: 'datetime', nullable },
    listed: { type: 'boolean', nullable },
    cost: { type: 'integer', nullable },
    pin: text,
  });
  await schema.createTable('kits', { id, title: { type: 'text' }, status: { type: 'text' } });
  await schema.createTable('kit_lines', {
    id,
    kit_id: { type: 'integer', references: 'kits.id', onDelete: 'cascade' },
    part_id: { type: 'integer', references: 'parts.id' },
    quantity: { type: 'integer' },
    margin: { type: 'integer', nullable },
    key: text,
  });
  await schema.createTable('readings', { value: { type: 'integer' } });
}
