import { keyOf } from 'purlin';
import { testApp } from 'purlin/testing';
import { InvoicesController } from '../../areas/sales/controllers/invoices.controller.js';
import { Invoice } from '../../areas/sales/models/invoice.js';
import { AppModule } from '../../src/app.module.js';

describe('InvoicesController', () => {
  const app = testApp(AppModule);
  const client = app.client({ roles: ['Manager'] });
  const invoices = app.factory(Invoice).for(client);

  it('lists the invoices', async () => {
    const stored = await invoices.createMany(2);

    const page = await client.get(InvoicesController, 'index');

    expect(page).toRenderView('index');
    expect(page.model.items.map(keyOf).sort()).toEqual(stored.map(keyOf).sort());
    expect(page.$('tbody tr')).toHaveLength(2);
  });

  it('exports the invoices as a workbook', async () => {
    await invoices.createMany(2);
    const page = await client.get(InvoicesController, 'index');

    const file = await page.download('xlsx');

    // Each owned row has a line, which starts with its owner's key.
    const keys = (await file.rows()).map((row) => Object.values(row)[0]);
    expect(new Set(keys).size).toBe(2);
  });

  it('shows an invoice', async () => {
    const invoice = await invoices.create();

    const page = await client.get(InvoicesController, 'details', invoice);

    expect(page).toRenderView('details');
    expect(page.model).toEqual(invoice);
  });

  it('answers 404 for an invoice that is gone', async () => {
    const invoice = await invoices.create();
    await app.repository(Invoice).remove(invoice);

    expect(await client.get(InvoicesController, 'details', invoice)).toBeNotFound();
    expect(await client.get(InvoicesController, 'edit', invoice)).toBeNotFound();
    expect(await client.post(InvoicesController, 'destroy', invoice)).toBeNotFound();
  });

  describe('the form for a new one', () => {
    it('creates an invoice', async () => {
      const values = await invoices.values();
      const form = await client.get(InvoicesController, 'new');

      const response = await form.submit(values);

      const details = await response.follow(InvoicesController, 'details');
      expect(details.model).toMatchObject(values);
    });

    it('comes back with its errors when it is invalid', async () => {
      const values = await invoices.values();
      const form = await client.get(InvoicesController, 'new');

      const response = await form.submit({ ...values, issued: 'nonsense' });

      expect(response).toRenderView('new');
      expect(response).toHaveFieldError('issued');
      expect(await app.count(Invoice)).toBe(0);
    });
  });

  describe('the edit form', () => {
    it('saves the changes', async () => {
      const invoice = await invoices.create();
      const changes = await invoices.changesTo(invoice);
      const form = await client.get(InvoicesController, 'edit', invoice);

      const response = await form.submit(changes);

      expect(response).toRedirectToAction(InvoicesController, 'details', invoice);
      expect(await app.reload(invoice)).toMatchObject(changes);
    });

    it('comes back with its errors when it is invalid', async () => {
      const invoice = await invoices.create();
      const form = await client.get(InvoicesController, 'edit', invoice);

      const response = await form.submit({ issued: 'nonsense' });

      expect(response).toRenderView('edit');
      expect(response).toHaveFieldError('issued');
      expect(await app.reload(invoice)).toEqual(invoice);
    });

    it('does not overwrite what someone else saved meanwhile', async () => {
      const invoice = await invoices.create();
      const form = await client.get(InvoicesController, 'edit', invoice);
      const theirs = await invoices.change(invoice);

      const response = await form.submit();

      expect(response).toRenderView('edit');
      expect(response).toHaveStatus(409);
      expect(await app.reload(invoice)).toEqual(theirs);
    });

    it('ignores what a request may not set', async () => {
      const [invoice, other] = await invoices.createMany(2);
      const form = await client.get(InvoicesController, 'edit', invoice);

      const response = await form.submit(
        {},
        {
          extra: {
            id: other.id,
            number: other.number,
            status: other.status,
            net: other.net,
            vat: other.vat,
            total: other.total,
          },
        },
      );

      expect(response).toRedirectToAction(InvoicesController, 'details', invoice);
      expect(await app.reload(invoice)).toEqual(invoice);
    });
  });

  describe('the delete form', () => {
    it('deletes an invoice', async () => {
      const invoice = await invoices.create();
      const form = await client.get(InvoicesController, 'delete', invoice);

      const response = await form.submit();

      expect(response).toRedirectToAction(InvoicesController, 'index');
      expect(await app.reload(invoice)).toBeNull();
    });

    it('keeps an invoice that someone else changed meanwhile', async () => {
      const invoice = await invoices.create();
      const form = await client.get(InvoicesController, 'delete', invoice);
      const theirs = await invoices.change(invoice);

      const response = await form.submit();

      expect(response).toRenderView('delete');
      expect(response).toHaveStatus(409);
      expect(await app.reload(invoice)).toEqual(theirs);
    });

    it('keeps an invoice that is in use', async () => {
      const invoice = await invoices.create();
      await app.referTo(invoice);
      const form = await client.get(InvoicesController, 'delete', invoice);

      const response = await form.submit();

      expect(response).toHaveStatus(409);
      expect(response).toHaveFormError();
      expect(await app.reload(invoice)).toEqual(invoice);
    });
  });

  it('prints an invoice', async () => {
    const invoice = await invoices.create();

    const response = await client.get(InvoicesController, 'print', invoice);

    expect(response.headers.get('content-type')).toBe('application/pdf');
    expect(response.text).toMatch(/^%PDF-/);
    expect(response.$('h1').text()).toMatch(/\S/);
  });

  describe('approve', () => {
    it('takes an invoice from draft to approved', async () => {
      const invoice = await invoices.create({ status: 'draft' });
      const form = await client.get(InvoicesController, 'confirmApprove', invoice);

      const response = await form.submit();

      expect(response).toRedirectToAction(InvoicesController, 'details', invoice);
      expect(await app.reload(invoice)).toMatchObject({ status: 'approved', number: expect.any(String) });
    });

    it('is refused while the invoice is approved', async () => {
      const invoice = await invoices.create({ status: 'approved' });

      expect(await client.post(InvoicesController, 'approve', invoice)).toHaveStatus(409);
      expect(await app.reload(invoice)).toEqual(invoice);
    });

    it('needs the role Manager', async () => {
      const refused = app.client({ roles: ['Sales'] });
      const invoice = await invoices.for(refused).create({ status: 'draft' });

      expect(await refused.post(InvoicesController, 'approve', invoice)).toHaveStatus(403);
      expect(await app.reload(invoice)).toEqual(invoice);
    });
  });

  describe('markOverdue', () => {
    it('takes an invoice from approved to overdue', async () => {
      const invoice = await invoices.create({ status: 'approved' });
      const form = await client.get(InvoicesController, 'confirmMarkOverdue', invoice);

      const response = await form.submit();

      expect(response).toRedirectToAction(InvoicesController, 'details', invoice);
      expect(await app.reload(invoice)).toMatchObject({ status: 'overdue' });
    });

    it('is refused while the invoice is draft', async () => {
      const invoice = await invoices.create({ status: 'draft' });

      expect(await client.post(InvoicesController, 'markOverdue', invoice)).toHaveStatus(409);
      expect(await app.reload(invoice)).toEqual(invoice);
    });

    it('needs the role Manager', async () => {
      const refused = app.client({ roles: ['Sales'] });
      const invoice = await invoices.for(refused).create({ status: 'approved' });

      expect(await refused.post(InvoicesController, 'markOverdue', invoice)).toHaveStatus(403);
      expect(await app.reload(invoice)).toEqual(invoice);
    });
  });

  describe('pay', () => {
    it('takes an invoice from approved to paid', async () => {
      const invoice = await invoices.create({ status: 'approved' });
      const form = await client.get(InvoicesController, 'confirmPay', invoice);

      const response = await form.submit();

      expect(response).toRedirectToAction(InvoicesController, 'details', invoice);
      expect(await app.reload(invoice)).toMatchObject({ status: 'paid' });
    });

    it('is refused while the invoice is draft', async () => {
      const invoice = await invoices.create({ status: 'draft' });

      expect(await client.post(InvoicesController, 'pay', invoice)).toHaveStatus(409);
      expect(await app.reload(invoice)).toEqual(invoice);
    });
  });

  describe('an invoice that is approved', () => {
    it('cannot be edited', async () => {
      const invoice = await invoices.create({ status: 'approved' });
      const values = await invoices.values();

      expect(await client.post(InvoicesController, 'update', invoice, values)).toHaveStatus(409);
      expect(await app.reload(invoice)).toEqual(invoice);
    });

    it('cannot be deleted', async () => {
      const invoice = await invoices.create({ status: 'approved' });

      expect(await client.post(InvoicesController, 'destroy', invoice)).toHaveStatus(409);
      expect(await app.reload(invoice)).toEqual(invoice);
    });
  });

  // Each tries the pages, the export, an import and the bulk action, and expects exact statuses.
  describe('access', () => {
    const access = app.access(invoices, InvoicesController);

    it('is open to the role Manager', () =>
      access.expectRights(app.client({ roles: ['Manager'] }), {
        may: ['read', 'create', 'update', 'delete'],
      }));

    it('is open to the role Sales', () =>
      access.expectRights(app.client({ roles: ['Sales'] }), { may: ['read', 'create', 'update', 'delete'] }));

    it('is closed to a user with no role', () => access.expectRights(app.client({ roles: [] }), { may: [] }));

    it('asks a visitor to sign in', () => access.expectRights(app.client(), { may: [] }));
  });
});
