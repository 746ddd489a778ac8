import { IsInt } from 'class-validator';
import { Access, column, Decimal, defineEntity, embedded, Owned, relation, Tenant, Unique } from 'purlin';

export class Company {
  id!: number;
  name!: string;
}

export class Supply {
  maker?: string | null;
  @Access({ read: ['Manager'] }) contract?: string | null;
}

@Access({
  read: ['Clerk', 'Manager', 'Support'],
  write: ['Clerk', 'Manager', 'Support'],
  delete: ['Manager'],
})
export class Product {
  id!: number;
  @Tenant({ seeAll: ['Support'] }) company!: Company;
  @Unique() name!: string;
  @Access({ write: ['Manager'] }) @Decimal(10, 2) price = '5.00';
  @Access({ read: ['Manager'] }) @Decimal(10, 2) cost?: string | null;
  @Access({ read: ['Manager'] }) remark?: string | null;
  supply?: Supply | null;
  review?: Review | null;

  *validate() {
    if (this.name === 'Bargain' && Number(this.cost) > 1)
      yield { field: 'cost', message: 'A bargain costs 1.' };
  }
}

/** Shared by all tenants, and for managers. */
@Access({ read: ['Manager'] })
export class Review {
  id!: number;
  title!: string;
  body?: string | null;
}

/** Shared, with relations to what is not. */
export class Fair {
  id!: number;
  name!: string;
  star?: Product | null;
  products!: Product[];
}

@Access({ read: ['Clerk'], write: () => true })
export class Stand {
  id!: number;
  fair!: Fair;
}

/** Its tenant is its product's. */
@Access({
  create: (user, order: Order) =>
    order.amount <= 1000 || user.roles.includes('Manager') || 'That is over 1,000.',
  update: (_user, order: Order, changed: Order) =>
    changed.amount > 1000
      ? 'That would be over 1,000.'
      : order.code === 'BROKEN'
        ? order.code.at(99)!.length > 0
        : (!order.locked && order.lines?.length !== 7) || 'It is locked.',
})
export class Order {
  id!: number;
  product!: Product;
  @Unique() code?: string | null;
  @IsInt() amount = 1;
  owner?: string | null;
  @Access({ read: ['Manager'] }) locked = false;
  @Owned() lines!: Line[];
}

export class Line {
  id!: number;
  product!: Product;
  @Access({ read: ['Manager'] }) @IsInt() margin = 0;
}

const id = column.integer({ primary: true, generated: true });
const nullable = true;
const optional = column.text({ nullable });
const product = relation.reference(() => Product, { column: 'product_id' });

export const entities = [
  defineEntity(Company, { tableName: 'companies', columns: { id, name: column.text() } }),
  defineEntity(Review, { tableName: 'reviews', columns: { id, title: column.text(), body: optional } }),
  defineEntity(Product, {
    tableName: 'products',
    columns: {
      id,
      name: column.text(),
      price: column.decimal(10, 2),
      cost: column.decimal(10, 2, { nullable }),
      remark: optional,
    },
    embeddeds: {
      supply: embedded(Supply, { optional: true, columns: { maker: optional, contract: optional } }),
    },
    relations: {
      company: relation.reference(() => Company, { column: 'company_id' }),
      review: relation.reference(() => Review, { column: 'review_id', nullable }),
    },
    uniques: [{ columns: ['company', 'name'] }],
  }),
  defineEntity(Fair, {
    tableName: 'fairs',
    columns: { id, name: column.text() },
    relations: {
      star: relation.reference(() => Product, { column: 'star_id', nullable }),
      products: relation.references(() => Product, {
        table: 'fair_products',
        column: 'fair_id',
        targetColumn: 'product_id',
      }),
    },
  }),
  defineEntity(Stand, {
    tableName: 'stands',
    columns: { id },
    relations: { fair: relation.reference(() => Fair, { column: 'fair_id' }) },
  }),
  defineEntity(Order, {
    tableName: 'orders',
    columns: { id, code: optional, amount: column.integer(), owner: optional, locked: column.boolean() },
    relations: { product, lines: relation.owned(() => Line, 'order') },
  }),
  defineEntity(Line, {
    tableName: 'lines',
    columns: { id, margin: column.integer() },
    relations: {
      product,
      order: relation.reference(() => Order, { column: 'order_id', onDelete: 'CASCADE' }),
    },
  }),
];
