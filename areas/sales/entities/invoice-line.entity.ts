import { column, defineEntity, relation } from 'purlin';
import { Product } from '../../catalog/models/product.js';
import { InvoiceLine } from '../models/invoice-line.js';
import { Invoice } from '../models/invoice.js';

export const InvoiceLineEntity = defineEntity(InvoiceLine, {
  tableName: 'invoice_lines',
  columns: {
    id: column.integer({ primary: true, generated: true }),
    quantity: column.integer(),
    unitPrice: column.decimal(10, 2, { name: 'unit_price' }),
    amount: column.decimal(14, 2),
  },
  relations: {
    product: relation.reference(() => Product, { column: 'product_id' }),
    invoice: relation.reference(() => Invoice, { column: 'invoice_id', onDelete: 'CASCADE' }),
  },
});
