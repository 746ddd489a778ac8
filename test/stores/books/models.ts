import { IsEmail, IsInt, Min } from 'class-validator';
import {
  Access,
  Archivable,
  ChoicesWhere,
  column,
  Computed,
  CopiedFrom,
  DateOnly,
  decimal,
  Decimal,
  defineEntity,
  History,
  Numbered,
  OnlyWhen,
  Owned,
  relation,
  Rollup,
  Stamp,
  sum,
  Tenant,
  Unique,
  Workflow,
} from 'purlin';

/** Work that a transition starts. */
export class Outbox {
  readonly sent: string[] = [];
}

export class Clerk {
  id!: number;
  name!: string;
}

@Archivable()
export class Product {
  id!: number;
  name!: string;
  @Decimal(10, 3) price!: string;
  @Access({ read: ['Manager'] }) @Decimal(10, 2) cost?: string;
  lines!: Line[];
  @IsInt() @Rollup('lines', { sum: 'quantity' }) sold!: number;
}

@Archivable()
@History()
@Unique(['email', 'name'])
export class Customer {
  id!: number;
  name!: string;
  @IsEmail() email!: string;
  invoices!: Invoice[];
  @Decimal(14, 2) @Rollup('invoices', { sum: 'due', where: { status: 'approved' } }) owed!: string;
  @IsInt() @Rollup('invoices', { count: true }) invoiceCount!: number;
  @Decimal(12, 2) @Rollup('invoices', { max: 'total' }) largest?: string;
  @DateOnly() @Rollup('invoices', { min: 'issued', where: { status: ['approved', 'paid'] } }) since?: string;
}

export class Contact {
  id!: number;
  name!: string;
  customer!: Customer;
}

@History()
@Workflow('status', {
  editable: ['draft'],
  except: ['notes', 'lines.packed'],
  transitions: {
    approve: {
      from: 'draft',
      to: 'approved',
      roles: ['Manager'],
      notBy: 'createdBy',
      when: (_user, { lines }: Invoice) => lines.length > 0 || 'An invoice needs a line.',
      afterCommit: ({ number }: Invoice, { get, user }) => get(Outbox).sent.push(`${number} ${user?.name}`),
    },
    reject: { from: 'draft', to: 'rejected', roles: ['Manager'], asks: ['reason'] },
    reopen: { from: ['approved', 'rejected'], to: 'draft' },
    pay: { from: 'approved', to: 'paid' },
  },
})
export class Invoice {
  id!: number;
  @Numbered('INV-{year}-{0000}', { on: 'approve', date: 'issued' }) number?: string;
  customer!: Customer;
  @ChoicesWhere((invoice: Invoice) => ({ customer: invoice.customer })) contact?: Contact;
  @DateOnly() issued!: string;
  status: 'draft' | 'approved' | 'rejected' | 'paid' = 'draft';
  @OnlyWhen((invoice: Invoice) => invoice.status === 'rejected') reason?: string;
  delivery: 'collect' | 'ship' = 'collect';
  @OnlyWhen((invoice: Invoice) => invoice.delivery === 'ship', { required: true }) address?: string;
  @Decimal(6, 2) @OnlyWhen((invoice: Invoice) => invoice.delivery === 'ship') freight?: string;
  notes?: string;
  @Owned() lines!: Line[];
  @Decimal(12, 2)
  @Computed((invoice: Invoice) => sum(invoice.lines, 'amount').plus(decimal(invoice.freight)))
  total!: string;
  payments!: Payment[];
  @Decimal(12, 2) @Rollup('payments', { sum: 'amount' }) paid!: string;
  @Decimal(12, 2) @Computed((invoice: Invoice) => decimal(invoice.total).minus(invoice.paid)) due!: string;
  @Stamp('created') createdAt!: Date;
  @Stamp('created') createdBy?: Clerk;
  @Stamp('updated') updatedBy?: string;
  @Stamp('approve') approvedAt?: Date;
}

export class Line {
  id!: number;
  invoice!: Invoice;
  product!: Product;
  @IsInt() quantity: number = 1;
  @Decimal(10, 3) @CopiedFrom('product.price') unitPrice!: string;
  @Decimal(12, 2) @Computed((line: Line) => decimal(line.unitPrice).times(line.quantity)) amount!: string;
  @Access({ read: ['Manager'] })
  @Decimal(14, 2)
  @Computed((line: Line) => decimal(line.amount).minus(decimal(line.product?.cost).times(line.quantity)))
  margin!: string;
  packed: boolean = false;
}

@Archivable()
export class Payment {
  id!: number;
  @Numbered('P{000}') receipt!: string;
  invoice!: Invoice;
  @Decimal(12, 2) amount!: string;
}

/** A tree that sums itself. */
export class Budget {
  id!: number;
  parent?: Budget;
  parts!: Budget[];
  @IsInt() own: number = 0;
  @IsInt() shares: number = 1;
  @IsInt() @Rollup('parts', { sum: 'whole' }) below!: number;
  @IsInt() @Min(0) @Computed((budget: Budget) => budget.own + budget.below) whole!: number;
  @Decimal(4, 1) @Computed((budget: Budget) => decimal(budget.own).div(budget.shares)) perShare!: string;
}

@Unique(['desk', 'seat'])
export class Ticket {
  id!: number;
  @Tenant() branch!: string;
  @Numbered('{yy}{month}/{0}-T', { date: 'opened' }) code!: string;
  opened!: Date;
  @IsInt() desk?: number;
  @IsInt() seat?: number;
}

const id = column.integer({ primary: true, generated: true });
const nullable = true;
const archivedAt = column.datetime({ name: 'archived_at', nullable });
const money = column.decimal(12, 2);
const note = column.text({ nullable });

export const entities = [
  defineEntity(Clerk, { tableName: 'clerks', columns: { id, name: column.text() } }),
  defineEntity(Product, {
    tableName: 'products',
    columns: {
      id,
      name: column.text(),
      price: column.decimal(10, 3),
      cost: column.decimal(10, 2, { nullable }),
      sold: column.integer(),
      archivedAt,
    },
    relations: { lines: relation.collection(() => Line, 'product') },
  }),
  defineEntity(Customer, {
    tableName: 'customers',
    columns: {
      id,
      name: column.text(),
      email: column.text(),
      owed: column.decimal(14, 2),
      invoiceCount: column.integer({ name: 'invoice_count' }),
      largest: column.decimal(12, 2, { nullable }),
      since: column.date({ nullable }),
      archivedAt,
    },
    relations: { invoices: relation.collection(() => Invoice, 'customer') },
    uniques: [{ columns: ['email', 'name'] }],
  }),
  defineEntity(Contact, {
    tableName: 'contacts',
    columns: { id, name: column.text() },
    relations: { customer: relation.reference(() => Customer, { column: 'customer_id' }) },
  }),
  defineEntity(Invoice, {
    tableName: 'invoices',
    columns: {
      id,
      number: column.text({ nullable, unique: true }),
      issued: column.date(),
      status: column.choice(['draft', 'approved', 'rejected', 'paid']),
      reason: note,
      delivery: column.choice(['collect', 'ship']),
      address: note,
      freight: column.decimal(6, 2, { nullable }),
      notes: note,
      total: money,
      paid: money,
      due: money,
      createdAt: column.datetime({ name: 'created_at' }),
      updatedBy: column.text({ name: 'updated_by', nullable }),
      approvedAt: column.datetime({ name: 'approved_at', nullable }),
    },
    relations: {
      customer: relation.reference(() => Customer, { column: 'customer_id' }),
      contact: relation.reference(() => Contact, { column: 'contact_id', nullable }),
      createdBy: relation.reference(() => Clerk, { column: 'created_by_id', nullable }),
      lines: relation.owned(() => Line, 'invoice'),
      payments: relation.collection(() => Payment, 'invoice'),
    },
  }),
  defineEntity(Line, {
    tableName: 'lines',
    columns: {
      id,
      quantity: column.integer(),
      unitPrice: column.decimal(10, 3, { name: 'unit_price' }),
      amount: money,
      margin: column.decimal(14, 2),
      packed: column.boolean(),
    },
    relations: {
      invoice: relation.reference(() => Invoice, { column: 'invoice_id', onDelete: 'CASCADE' }),
      product: relation.reference(() => Product, { column: 'product_id' }),
    },
  }),
  defineEntity(Payment, {
    tableName: 'payments',
    columns: { id, receipt: column.text({ unique: true }), amount: money, archivedAt },
    relations: { invoice: relation.reference(() => Invoice, { column: 'invoice_id' }) },
  }),
  defineEntity(Budget, {
    tableName: 'budgets',
    columns: {
      id,
      own: column.integer(),
      shares: column.integer(),
      below: column.integer(),
      whole: column.integer(),
      perShare: column.decimal(4, 1, { name: 'per_share' }),
    },
    relations: {
      parent: relation.reference(() => Budget, { column: 'parent_id', nullable }),
      parts: relation.collection(() => Budget, 'parent'),
    },
  }),
  defineEntity(Ticket, {
    tableName: 'tickets',
    columns: {
      id,
      branch: column.text(),
      code: column.text(),
      opened: column.datetime(),
      desk: column.integer({ nullable }),
      seat: column.integer({ nullable }),
    },
    uniques: [{ columns: ['branch', 'code'] }],
  }),
];
