import type { Schema } from 'purlin';

export async function up(schema: Schema) {
  const id = { type: 'integer', primary: true, generated: true } as const;
  await schema.createTable('staff', {
    id,
    email: { type: 'text', unique: true },
    password: { type: 'text', nullable: true },
    roles: { type: 'text', nullable: true },
    disabled: { type: 'boolean', default: false },
    firm: { type: 'text', nullable: true },
  });
  await schema.createTable('memos', {
    id,
    firm: { type: 'text' },
    text: { type: 'text' },
    status: { type: 'text' },
    written: { type: 'datetime' },
  });
}
