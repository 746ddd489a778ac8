// Compiled by test/testing/types.spec.ts, and never run. A line under @ts-expect-error must fail, and every other must pass.
import { summarize, type CrudRepository, type GridQuery, type Summary } from 'purlin';
import type { Invoice } from '../stores/books/models.js';

declare const invoices: CrudRepository<Invoice>;
declare const query: GridQuery<Invoice>;
declare function is<T>(value: T): void;
const figures = { records: 'count' } as const;

const summary = await summarize(invoices, {
  ...query,
  by: ['customer', 'contact', 'status', 'issued:month', 'approvedAt:week', 'customer.email'],
  figures: {
    records: 'count',
    lines: { count: 'lines' },
    total: { sum: 'total' },
    mean: { average: 'lines.amount' },
    most: { max: 'lines.quantity' },
    first: { min: 'createdAt' },
  },
  orderBy: '-total',
});
const [row] = summary.rows;

is<Summary<Invoice>>(summary);
is<{ customer: { key: string | number; name: string }; status: Invoice['status']; 'issued:month': string }>(
  row,
);
is<{ records: number; lines: number; total: string; most: number | null; first: Date | null }>(summary.total);
is<{ status: string; total: string }[]>(summary.subtotals('status'));
// @ts-expect-error -- it may be blank
is<object>(row.contact);
// @ts-expect-error -- it may be blank
is<string>(row['approvedAt:week']);
// @ts-expect-error -- the customer may be one that the user does not have
is<string>(row['customer.email']);
// @ts-expect-error -- an average of nothing is null
is<string>(row.mean);
// @ts-expect-error -- not among the groups
is(row.delivery);
// @ts-expect-error -- not among the groups
summary.subtotals('delivery');

// @ts-expect-error -- no such field
await summarize(invoices, { by: ['client'], figures });
// @ts-expect-error -- no such field of a customer
await summarize(invoices, { by: ['customer.city'], figures });
// @ts-expect-error -- no such period
await summarize(invoices, { by: ['issued:decade'], figures });
// @ts-expect-error -- not a date
await summarize(invoices, { by: ['status:month'], figures });
// @ts-expect-error -- an instant needs a period
await summarize(invoices, { by: ['createdAt'], figures });
// @ts-expect-error -- a list is no group
await summarize(invoices, { by: ['lines'], figures });
// @ts-expect-error -- not a number
await summarize(invoices, { figures: { total: { sum: 'status' } } });
// @ts-expect-error -- not a number
await summarize(invoices, { figures: { total: { sum: 'createdAt' } } });
// @ts-expect-error -- a related record's, which would be multiplied
await summarize(invoices, { figures: { total: { sum: 'customer.owed' } } });
// @ts-expect-error -- no such figure
await summarize(invoices, { figures: { middle: { median: 'total' } } });
// @ts-expect-error -- no such order
await summarize(invoices, { by: ['status'], figures, orderBy: '-total' });
// @ts-expect-error -- no such filter
await summarize(invoices, { filters: { state: 'paid' }, figures });
