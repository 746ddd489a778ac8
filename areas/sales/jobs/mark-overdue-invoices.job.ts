import { Job, runTransition, Settings } from 'purlin';
import { InvoiceRepository } from '../repositories/invoice.repository.js';

@Job({ cron: '30 2 * * *' })
export class MarkOverdueInvoices {
  constructor(
    private readonly invoices: InvoiceRepository,
    private readonly settings: Settings,
  ) {}

  async run() {
    // Swedish writes a day as 2030-01-31.
    const today = new Date().toLocaleDateString('sv', { timeZone: this.settings.timeZone });
    const yesterday = new Date(Date.parse(today) - 86_400_000).toISOString().slice(0, 10);
    const late = { filters: { status: 'approved' }, ranges: { due: { to: yesterday } }, size: 100 };
    // Each one that is marked leaves the list.
    for (;;) {
      const { items } = await this.invoices.page(late);
      if (items.length === 0) return;
      for (const invoice of items) await runTransition(this.invoices, invoice, 'markOverdue');
    }
  }
}
