import type { Schema } from 'purlin';

export async function up(schema: Schema): Promise<void> {
  await schema.createTable('user_accounts', {
    id: { type: 'integer', primary: true, generated: true },
    email: { type: 'text', length: 254, unique: true },
    password: { type: 'text', nullable: true },
    roles: { type: 'text', nullable: true },
    disabled: { type: 'boolean', default: false },
  });
}

export async function down(schema: Schema): Promise<void> {
  await schema.dropTable('user_accounts');
}
