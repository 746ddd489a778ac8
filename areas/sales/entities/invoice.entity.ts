import { column, defineEntity, relation } from 'purlin';
import { Customer } from '../models/customer.js';
import { InvoiceLine } from '../models/invoice-line.js';
import { Invoice } from '../models/invoice.js';

export const InvoiceEntity = defineEntity(Invoice, {
  tableName: 'invoices',
  columns: {
    id: column.integer({ primary: true, generated: true }),
    number: column.text({ nullable: true, unique: true }),
    issued: column.date(),
    due: column.date(),
    status: column.choice(['draft', 'approved', 'overdue', 'paid']),
    vatRate: column.decimal(4, 1, { name: 'vat_rate' }),
    net: column.decimal(14, 2),
    vat: column.decimal(14, 2),
    total: column.decimal(14, 2),
    notes: column.text({ nullable: true }),
  },
  relations: {
    customer: relation.reference(() => Customer, { column: 'customer_id' }),
    lines: relation.owned(() => InvoiceLine, 'invoice', { position: 'position' }),
  },
});
