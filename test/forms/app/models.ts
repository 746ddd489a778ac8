import { IsInt, Min } from 'class-validator';
import {
  Access,
  ChoicesWhere,
  column,
  DateOnly,
  Decimal,
  defineEntity,
  History,
  Owned,
  Password,
  relation,
  StoredFile,
  Unique,
  Upload,
} from 'purlin';

export class Customer {
  id!: number;
  name!: string;
  referrer?: Customer | null;
}

@Access({ read: ['Clerk', 'Manager'], write: ['Manager'] })
export class Product {
  id!: number;
  name!: string;
  @Unique() code!: string;
}

export class Line {
  id!: number;
  product!: Product;
  @Decimal(10, 2) quantity = '1';
  @DateOnly() due?: string | null;
}

@History()
export class Invoice {
  id!: number;
  customer!: Customer;
  memo?: string | null;
  sentAt?: Date | null;
  @Password() pin?: string | null;
  @Owned() lines!: Line[];
}

export class Attachment {
  id!: number;
  @Upload({ maxBytes: 100 }) file!: StoredFile;
  @IsInt() @Min(1) copies = 1;
  addedAt = new Date(Attachment.now);
  /** Tests move it on. */
  static now = 1_700_000_000_000;
}

export class Folder {
  id!: number;
  name!: string;
  customer?: Customer | null;
  @ChoicesWhere((folder: Folder) => ({ referrer: folder.customer })) referred?: Customer | null;
  @Owned() attachments!: Attachment[];
}

const id = column.integer({ primary: true, generated: true });
const nullable = true;
const customer = (options = {}) => relation.reference(() => Customer, { column: 'customer_id', ...options });

export const entities = [
  defineEntity(Customer, {
    tableName: 'customers',
    columns: { id, name: column.text() },
    relations: { referrer: customer({ nullable }) },
  }),
  defineEntity(Product, {
    tableName: 'products',
    columns: { id, name: column.text(), code: column.text({ unique: true }) },
  }),
  defineEntity(Invoice, {
    tableName: 'invoices',
    columns: {
      id,
      memo: column.text({ nullable }),
      sentAt: column.datetime({ name: 'sent_at', nullable }),
      pin: column.text({ nullable }),
    },
    relations: {
      customer: customer(),
      lines: relation.owned(() => Line, 'invoice', { position: 'position' }),
    },
  }),
  defineEntity(Line, {
    tableName: 'lines',
    columns: { id, quantity: column.decimal(10, 2), due: column.date({ nullable }) },
    relations: {
      invoice: relation.reference(() => Invoice, { column: 'invoice_id', onDelete: 'CASCADE' }),
      product: relation.reference(() => Product, { column: 'product_id' }),
    },
  }),
  defineEntity(Folder, {
    tableName: 'folders',
    columns: { id, name: column.text() },
    relations: {
      customer: customer({ nullable }),
      referred: customer({ nullable, column: 'referred_id' }),
      attachments: relation.owned(() => Attachment, 'folder'),
    },
  }),
  defineEntity(Attachment, {
    tableName: 'attachments',
    columns: {
      id,
      file: column.file(),
      copies: column.integer(),
      addedAt: column.datetime({ name: 'added_at' }),
    },
    relations: { folder: relation.reference(() => Folder, { column: 'folder_id', onDelete: 'CASCADE' }) },
  }),
];
