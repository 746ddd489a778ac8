import { IsEmail, IsInt, IsUrl, MaxLength, Min } from 'class-validator';
import {
  AllowHtml,
  column,
  DateOnly,
  Decimal,
  defineEntity,
  Display,
  embedded,
  Multiline,
  Owned,
  Password,
  relation,
  Unique,
} from 'purlin';

export class Category {
  id!: number;
  @Unique() name!: string;
  parent?: Category | null;
  products?: Product[];
}

export class Supplier {
  code!: string;
  name!: string;
  @Password() pin?: string | null;
}

export class Product {
  id!: number;
  @MaxLength(80) @Unique() name!: string;
  @Decimal(10, 2) price!: string;
  @IsInt() @Min(0) @Display('In stock') stock = 0;
  weight?: number | null;
  active = true;
  status: 'draft' | 'listed' | 'retired' = 'draft';
  badges: ('new' | 'sale' | 'recycled')[] = [];
  @DateOnly() released?: string | null;
  checkedAt?: Date | null;
  @IsEmail() contact?: string | null;
  @IsUrl() website?: string | null;
  @Multiline() notes?: string | null;
  @AllowHtml() description?: string | null;
  category!: Category;
  supplier?: Supplier | null;
}

export class Shelf {
  aisle!: string;
  @IsInt() level!: number;
}

export class Part {
  id!: number;
  kit?: Kit;
  supplier!: Supplier;
  @IsInt() @Min(1) quantity = 1;
  /** On no form. */
  cost = 987;
}

export class Kit {
  id!: number;
  name!: string;
  /** On no form. */
  margin = 'slim';
  shelf?: Shelf | null;
  sellers!: Supplier[];
  @Owned() parts!: Part[];
}

const id = column.integer({ primary: true, generated: true });
const optionalText = column.text({ nullable: true });

export const entities = [
  defineEntity(Kit, {
    tableName: 'kits',
    columns: { id, name: column.text(), margin: column.text() },
    embeddeds: {
      shelf: embedded(Shelf, {
        optional: true,
        columns: { aisle: column.text({ name: 'aisle' }), level: column.integer({ name: 'level' }) },
      }),
    },
    relations: {
      sellers: relation.references(() => Supplier, {
        table: 'kit_sellers',
        column: 'kit_id',
        targetColumn: 'supplier_code',
      }),
      parts: relation.owned(() => Part, 'kit'),
    },
  }),
  defineEntity(Part, {
    tableName: 'parts',
    columns: { id, quantity: column.integer(), cost: column.integer() },
    relations: {
      kit: relation.reference(() => Kit, { column: 'kit_id', onDelete: 'CASCADE' }),
      supplier: relation.reference(() => Supplier, { column: 'supplier_code' }),
    },
  }),
  defineEntity(Category, {
    tableName: 'categories',
    columns: { id, name: column.text({ unique: true }) },
    relations: {
      parent: relation.reference(() => Category, { column: 'parent_id', nullable: true }),
      products: relation.collection(() => Product, 'category'),
    },
  }),
  defineEntity(Supplier, {
    tableName: 'suppliers',
    columns: { code: column.text({ primary: true }), name: column.text(), pin: optionalText },
  }),
  defineEntity(Product, {
    tableName: 'products',
    columns: {
      id,
      name: column.text({ length: 80, unique: true }),
      price: column.decimal(10, 2),
      stock: column.integer(),
      weight: column.number({ nullable: true }),
      active: column.boolean(),
      status: column.choice(['draft', 'listed', 'retired']),
      badges: column.choices(['new', 'sale', 'recycled']),
      released: column.date({ nullable: true }),
      checkedAt: column.datetime({ name: 'checked_at', nullable: true }),
      contact: optionalText,
      website: optionalText,
      notes: optionalText,
      description: optionalText,
    },
    relations: {
      category: relation.reference(() => Category, { column: 'category_id' }),
      supplier: relation.reference(() => Supplier, { column: 'supplier_code', nullable: true }),
    },
  }),
];
