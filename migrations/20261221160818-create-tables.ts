import type { Schema } from 'purlin';

export async function up(schema: Schema): Promise<void> {
  await schema.createTable('categories', {
    id: { type: 'integer', primary: true, generated: true },
    name: { type: 'text', length: 40, unique: true },
  });
  await schema.createTable('tags', {
    id: { type: 'integer', primary: true, generated: true },
    name: { type: 'text', length: 30, unique: true },
  });
  await schema.createTable('products', {
    id: { type: 'integer', primary: true, generated: true },
    name: { type: 'text', length: 80, unique: true },
    category_id: { type: 'integer', references: 'categories.id' },
    price: { type: 'decimal', precision: 10, scale: 2 },
    stock: { type: 'integer', default: 0 },
    listed: { type: 'boolean', default: true },
    image: { type: 'text', nullable: true },
    description: { type: 'text', nullable: true },
  });
  await schema.createTable('product_tags', {
    product_id: { type: 'integer', primary: true, references: 'products.id', onDelete: 'cascade' },
    tag_id: { type: 'integer', primary: true, references: 'tags.id', onDelete: 'cascade' },
  });
}

export async function down(schema: Schema): Promise<void> {
  await schema.dropTable('categories', 'tags', 'products', 'product_tags');
}
