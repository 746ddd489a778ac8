import { IsInt, MaxLength } from 'class-validator';
import { Access, DateOnly, Decimal, History, Rollup, type StoredFile, Tenant, Unique, Upload } from 'purlin';
import type { Bill } from './bill.js';
import type { Company } from './company.js';
import type { Order } from './order.js';
import type { Review } from './review.js';
import type { Supplier } from './supplier.js';
import type { Tag } from './tag.js';

export class Origin {
  country?: string;
  @Access({ read: ['Manager'] }) contract?: string;
}

@History()
@Access({ read: ['Clerk', 'Manager', 'Support'], delete: ['Manager'] })
export class Product {
  id!: number;
  @Tenant({ seeAll: ['Support'] }) company!: Company;
  @MaxLength(40) @Unique() name!: string;
  @Access({ read: ['Manager'] }) @Decimal(10, 2) cost?: string;
  @Access({ read: ['Manager'] }) @Unique() barcode?: string;
  @Access({ write: ['Manager'] }) @Decimal(10, 2) price = '5.00';
  supplier?: Supplier;
  review?: Review;
  @Access({ read: ['Manager'] }) @IsInt() reserve = 0;
  @Access({ read: ['Manager'] }) flagged = false;
  @Access({ read: ['Manager'] }) risk: 'low' | 'high' = 'low';
  @Access({ read: ['Manager'] }) @DateOnly() audited?: string;
  @Access({ read: ['Manager'] }) successor?: Product;
  @Access({ read: ['Manager'] }) tags!: Tag[];
  @Access({ read: ['Manager'] }) @Upload() quote?: StoredFile;
  @Upload() manual?: StoredFile;
  origin?: Origin;
  orders!: Order[];
  bills!: Bill[];
  @Decimal(16, 2) @Rollup('bills', { sum: 'total', where: { status: 'sent' } }) billed!: string;
  @Access({ read: ['Manager'] }) @Decimal(16, 2) @Rollup('bills', { sum: 'profit' }) earned!: string;
}
