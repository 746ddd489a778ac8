import { runTransition, UnitOfWork } from 'purlin';
import { testApp } from 'purlin/testing';
import { InvoicesController } from '../../areas/sales/controllers/invoices.controller.js';
import { MarkOverdueInvoices } from '../../areas/sales/jobs/mark-overdue-invoices.job.js';
import { Invoice } from '../../areas/sales/models/invoice.js';
import { AppModule } from '../../src/app.module.js';

const app = testApp(AppModule, { settings: { TIME_ZONE: 'Pacific/Auckland' } });
const client = app.client({ roles: ['Manager'] });
const invoices = app.factory(Invoice, { issued: '2030-03-01' }).for(client);

describe('InvoiceMail', () => {
  it('goes to the customer, with the PDF, however an invoice is approved', async () => {
    const [byPage, inBulk, byCode] = await invoices.createMany(3, { status: 'draft' });

    await client.post(InvoicesController, 'approve', byPage);
    const body = new URLSearchParams({ keys: String(inBulk.id), _csrf: await client.token() });
    await (await client.request('/sales/invoices/approve-selected', { method: 'POST', body })).submit();
    await runTransition(app.repository(Invoice), byCode, 'approve');

    const mails = await app.sentMail();
    expect(mails).toMatchObject(
      [byPage, inBulk, byCode].map(({ customer }, index) => ({
        to: [customer.email],
        subject: `Invoice INV-2030-000${index + 1}`,
        attachments: [{ name: `Invoice INV-2030-000${index + 1}.pdf` }],
      })),
    );
    expect(mails[0].attachments[0].bytes).toEqual(
      (await client.get(InvoicesController, 'print', byPage)).bytes,
    );
  });

  it('is not sent when the approval is rolled back', async () => {
    const invoice = await invoices.create({ status: 'draft' });

    const approval = app.get(UnitOfWork).run(async () => {
      await runTransition(app.repository(Invoice), invoice, 'approve');
      throw new Error('Changed our minds');
    });

    await expect(approval).rejects.toThrow('Changed our minds');
    expect(await app.sentMail()).toEqual([]);
  });
});

describe('MarkOverdueInvoices', () => {
  it('marks, in the night, the approved invoices that were due before that day', async () => {
    const stored = [
      await invoices.create({ status: 'approved', due: '2030-03-31' }),
      await invoices.create({ status: 'approved', due: '2030-04-01' }),
      await invoices.create({ status: 'paid', due: '2030-03-01' }),
      await invoices.create({ status: 'draft', due: '2030-03-01' }),
    ];
    await app.clock.set('2030-03-31T23:00+13:00');

    await app.clock.advance({ hours: 4 });

    expect(await app.runJobs()).toEqual([{ name: MarkOverdueInvoices.name }]);
    const reloaded = await Promise.all(stored.map((invoice) => app.reload(invoice)));
    expect(reloaded.map((invoice) => invoice?.status)).toEqual(['overdue', 'approved', 'paid', 'draft']);
  });
});
