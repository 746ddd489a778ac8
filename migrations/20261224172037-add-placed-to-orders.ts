import type { Schema } from 'purlin';

export async function up(schema: Schema): Promise<void> {
  await schema.addColumn('orders', 'placed', { type: 'date' }, { fill: '2026-12-24' });
}

export async function down(schema: Schema): Promise<void> {
  await schema.dropColumn('orders', 'placed');
}
