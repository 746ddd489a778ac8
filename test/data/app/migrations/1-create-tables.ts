import type { Schema } from 'purlin';

const id = { type: 'integer', primary: true, generated: true } as const;
const text = { type: 'text' } as const;
const integer = { type: 'integer' } as const;
const optional = { type: 'text', nullable: true } as const;
const nullable = true;

export async function up(schema: Schema) {
  const category = { ...optional, references: 'categories.code' };
  await schema.createTable('categories', {
    code: { ...text, primary: true },
    name: text,
    parent_code: category,
  });
  await schema.createTable('tags', { id, name: text });
  await schema.createTable('products', {
    id,
    name: { ...text, unique: true },
    price: { type: 'decimal', precision: 19, scale: 2 },
    stock: integer,
    active: { type: 'boolean' },
    contact: { ...optional, unique: true },
    cost: { type: 'number', nullable },
    category_code: category,
  });
  await schema.createTable('product_tags', {
    product_id: { ...integer, primary: true, references: 'products.id', onDelete: 'cascade' },
    tag_id: { ...integer, primary: true, references: 'tags.id', onDelete: 'cascade' },
  });
  await schema.createTable('orders', {
    id,
    clerk: text,
    note: optional,
    billing_city: text,
    billing_postcode: optional,
    shipping_city: optional,
    shipping_postcode: optional,
  });
  await schema.createTable('order_lines', {
    id,
    order_id: { ...integer, references: 'orders.id', onDelete: 'cascade' },
    product_id: { ...integer, references: 'products.id' },
    quantity: integer,
    serial: { ...optional, unique: true },
  });
  await schema.createTable('stocks', {
    product_id: { ...integer, primary: true, references: 'products.id' },
    shelf: { ...text, primary: true },
    count: integer,
  });
  const stock = ['product_id', 'shelf'];
  await schema.createTable(
    'audits',
    { id, product_id: integer, shelf: text },
    { foreignKeys: [{ columns: stock, references: { table: 'stocks', columns: stock } }] },
  );
  await schema.createTable('marks', {
    audit_id: { ...integer, primary: true, references: 'audits.id' },
    tag_id: { ...integer, primary: true, references: 'tags.id' },
    score: integer,
  });
  await schema.createTable('specimens', {
    id,
    text: optional,
    code: optional,
    story: optional,
    page: optional,
    secret: optional,
    email: optional,
    token: { type: 'uuid', nullable },
    whole: { ...integer, nullable },
    ratio: { type: 'number', nullable },
    amount: { type: 'decimal', precision: 30, scale: 4, nullable },
    flag: { type: 'boolean' },
    maybe: { type: 'boolean', nullable },
    day: { type: 'date', nullable },
    until: { type: 'date', nullable },
    at: { type: 'datetime', nullable },
    size: optional,
    colours: { type: 'list' },
    place_city: optional,
    place_postcode: optional,
    category_code: category,
  });
}
