import { Injectable } from '@nestjs/common';
import { runTransition } from 'purlin';
import { InvoiceLine } from '../../sales/models/invoice-line.js';
import { InvoiceRepository } from '../../sales/repositories/invoice.repository.js';
import { OrderRepository } from '../../sales/repositories/order.repository.js';

const DAY = 86_400_000;
const DAYS_TO_PAY = 30;

/** How many days ago each was issued, and what has happened to it since. */
const INVOICES: [number, string[]][] = [
  [70, ['approve', 'pay']],
  [45, ['approve', 'markOverdue']],
  [20, ['approve', 'pay']],
  [6, ['approve']],
  [1, []],
  [0, []],
];

const daysAgo = (days: number) => new Date(Date.now() - days * DAY).toISOString().slice(0, 10);

/** Bills a few of the orders that were shipped last. */
@Injectable()
export class InvoiceSeeder {
  constructor(
    private readonly orders: OrderRepository,
    private readonly invoices: InvoiceRepository,
  ) {}

  async add() {
    const shipped = {
      filters: { status: 'shipped' },
      sort: 'id',
      dir: 'desc',
      size: INVOICES.length,
    } as const;
    const { items } = await this.orders.page(shipped);
    for (const [index, { customer, lines, number }] of items.toReversed().entries()) {
      const [age, steps] = INVOICES[index];
      let invoice = await this.invoices.add({
        customer,
        issued: daysAgo(age),
        due: daysAgo(age - DAYS_TO_PAY),
        lines: lines.map(({ product, quantity, unitPrice }) =>
          Object.assign(new InvoiceLine(), { product, quantity, unitPrice }),
        ),
        notes: `For order ${number}.`,
      });
      for (const step of steps) invoice = await runTransition(this.invoices, invoice, step);
    }
  }
}
