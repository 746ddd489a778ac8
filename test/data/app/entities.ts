import { column, defineEntity, embedded, relation } from 'purlin';
import { Address, Audit, Category, Mark, Order, OrderLine, Product, Specimen, Stock, Tag } from './models.js';

const id = column.integer({ primary: true, generated: true });
const nullable = true;
const category = relation.reference(() => Category, { column: 'category_code', nullable });
const address = (prefix: string, optional: boolean) =>
  embedded(Address, {
    optional,
    columns: {
      city: column.text({ name: `${prefix}_city` }),
      postcode: column.text({ name: `${prefix}_postcode`, nullable }),
    },
  });

export const entities = [
  defineEntity(Audit, {
    tableName: 'audits',
    columns: { id },
    relations: {
      stock: relation.reference(() => Stock, { column: ['product_id', 'shelf'] }),
      marks: relation.owned(() => Mark, 'audit'),
    },
  }),
  defineEntity(Mark, {
    tableName: 'marks',
    columns: { score: column.integer() },
    relations: {
      audit: relation.reference(() => Audit, { column: 'audit_id', primary: true }),
      tag: relation.reference(() => Tag, { column: 'tag_id', primary: true }),
    },
  }),
  defineEntity(Category, {
    tableName: 'categories',
    columns: { code: column.text({ primary: true }), name: column.text() },
    relations: {
      parent: relation.reference(() => Category, { column: 'parent_code', nullable }),
      products: relation.collection(() => Product, 'category'),
    },
  }),
  defineEntity(Tag, {
    tableName: 'tags',
    columns: { id, name: column.text() },
    relations: { products: relation.referrers(() => Product, 'tags') },
  }),
  defineEntity(Product, {
    tableName: 'products',
    columns: {
      id,
      name: column.text({ unique: true }),
      price: column.decimal(19, 2),
      stock: column.integer(),
      active: column.boolean(),
      contact: column.text({ nullable, unique: true }),
      cost: column.number({ nullable }),
    },
    relations: {
      category,
      tags: relation.references(() => Tag, {
        table: 'product_tags',
        column: 'product_id',
        targetColumn: 'tag_id',
      }),
    },
  }),
  defineEntity(Order, {
    tableName: 'orders',
    columns: { id, clerk: column.text(), note: column.text({ nullable }) },
    embeddeds: { billing: address('billing', false), shipping: address('shipping', true) },
    relations: { lines: relation.owned(() => OrderLine, 'order') },
  }),
  defineEntity(OrderLine, {
    tableName: 'order_lines',
    columns: { id, quantity: column.integer(), serial: column.text({ nullable, unique: true }) },
    relations: {
      order: relation.reference(() => Order, { column: 'order_id', onDelete: 'CASCADE' }),
      product: relation.reference(() => Product, { column: 'product_id' }),
    },
  }),
  defineEntity(Stock, {
    tableName: 'stocks',
    columns: { shelf: column.text({ primary: true }), count: column.integer() },
    relations: { product: relation.reference(() => Product, { column: 'product_id', primary: true }) },
  }),
  defineEntity(Specimen, {
    tableName: 'specimens',
    columns: {
      id,
      text: column.text({ nullable }),
      code: column.text({ nullable }),
      story: column.text({ nullable }),
      page: column.text({ nullable }),
      secret: column.text({ nullable }),
      email: column.text({ nullable }),
      token: column.uuid({ nullable }),
      whole: column.integer({ nullable }),
      ratio: column.number({ nullable }),
      amount: column.decimal(30, 4, { nullable }),
      flag: column.boolean(),
      maybe: column.boolean({ nullable }),
      day: column.date({ nullable }),
      until: column.date({ nullable }),
      at: column.datetime({ nullable }),
      size: column.choice(['small', 'large'], { nullable }),
      colours: column.choices(['red', 'green', 'blue']),
    },
    embeddeds: { place: address('place', true) },
    relations: { category },
  }),
];
