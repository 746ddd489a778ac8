import { IsEmail, IsInt, Matches, MaxLength, Min } from 'class-validator';
import { column, DateOnly, Decimal, defineEntity, Display, relation, Unique } from 'purlin';

export class Category {
  code!: string;
  name!: string;
  parent?: Category | null;
}

export class Product {
  id!: number;
  @MaxLength(40) @Unique() name!: string;
  @Matches(/^[A-Z]{2}-\d{4}$/) sku?: string | null;
  @Decimal(19, 2) price!: string;
  @IsInt() @Min(0) @Display('In stock') stock = 5;
  active!: boolean;
  status!: 'draft' | 'listed';
  tags!: ('new' | 'sale')[];
  @DateOnly() released?: string | null;
  checkedAt?: Date | null;
  @IsEmail() @Unique() contact?: string | null;
  category!: Category;
}

export class Note {
  id!: string;
  stars!: number;
  follows?: Note | null;
}

export const entities = [
  defineEntity(Category, {
    tableName: 'categories',
    columns: { code: column.text({ primary: true, length: 8 }), name: column.text() },
    relations: { parent: relation.reference(() => Category, { column: 'parent_code', nullable: true }) },
  }),
  defineEntity(Product, {
    tableName: 'products',
    columns: {
      id: column.integer({ primary: true, generated: true }),
      name: column.text({ length: 40, unique: true }),
      sku: column.text({ nullable: true }),
      price: column.decimal(19, 2),
      stock: column.integer(),
      active: column.boolean(),
      status: column.choice(['draft', 'listed']),
      tags: column.choices(['new', 'sale']),
      released: column.date({ nullable: true }),
      checkedAt: column.datetime({ name: 'checked_at', nullable: true }),
      contact: column.text({ nullable: true, unique: true }),
    },
    relations: { category: relation.reference(() => Category, { column: 'category_code' }) },
  }),
  defineEntity(Note, {
    tableName: 'notes',
    columns: { id: column.uuid({ primary: true, generated: 'uuid' }), stars: column.number() },
    relations: { follows: relation.reference(() => Note, { column: 'follows_id', nullable: true }) },
  }),
];
