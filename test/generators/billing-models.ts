/** A small invoicing app, with every business rule. Each file imports the others' classes as an editor would write it. */
export const BILLING_MODELS = {
  'areas/billing/models/product.ts': `import { Decimal } from 'purlin';

export class Product {
  id!: number;
  name!: string;
  @Decimal(10, 3) price!: string;
}
`,
  'areas/billing/models/contact.ts': `import { Customer } from './customer.js';

export class Contact {
  id!: number;
  name!: string;
  customer!: Customer;
}
`,
  'areas/billing/models/customer.ts': `import { IsEmail } from 'class-validator';
import { Archivable, Decimal, Rollup, Unique } from 'purlin';
import { Invoice } from './invoice.js';

@Archivable()
@Unique(['email', 'name'])
export class Customer {
  id!: number;
  name!: string;
  @IsEmail() email!: string;
  invoices!: Invoice[];
  @Decimal(14, 2) @Rollup('invoices', { sum: 'total', where: { status: 'approved' } }) owed!: string;
}
`,
  'areas/billing/models/invoice.ts': `import { ChoicesWhere, Computed, DateOnly, Decimal, Numbered, OnlyWhen, Owned, Stamp, sum, Workflow } from 'purlin';
import { UserAccount } from '../../account/models/user-account.js';
import { Contact } from './contact.js';
import { Customer } from './customer.js';
import { InvoiceLine } from './invoice-line.js';

@Workflow('status', {
  editable: ['draft'],
  transitions: {
    approve: { from: 'draft', to: 'approved', roles: ['Manager'] },
    pay: { from: 'approved', to: 'paid' },
  },
})
export class Invoice {
  id!: number;
  @Numbered('INV-{year}-{0000}', { on: 'approve', date: 'issued' }) number?: string;
  customer!: Customer;
  @ChoicesWhere((invoice: Invoice) => ({ customer: invoice.customer })) contact?: Contact;
  @DateOnly() issued!: string;
  status: 'draft' | 'approved' | 'paid' = 'draft';
  delivery: 'collect' | 'ship' = 'collect';
  @OnlyWhen((invoice: Invoice) => invoice.delivery === 'ship', { required: true }) address?: string;
  @Owned() lines!: InvoiceLine[];
  @Decimal(12, 2) @Computed((invoice: Invoice) => sum(invoice.lines, 'amount')) total!: string;
  @Stamp('created') createdAt!: Date;
  @Stamp('updated') updatedBy?: UserAccount;
}
`,
  'areas/billing/models/invoice-line.ts': `import { IsInt } from 'class-validator';
import { Computed, CopiedFrom, Decimal, decimal } from 'purlin';
import { Product } from './product.js';

export class InvoiceLine {
  id!: number;
  product!: Product;
  @IsInt() quantity: number = 1;
  @Decimal(10, 3) @CopiedFrom('product.price') unitPrice!: string;
  @Decimal(12, 2) @Computed((line: InvoiceLine) => decimal(line.unitPrice).times(line.quantity)) amount!: string;
}
`,
};
