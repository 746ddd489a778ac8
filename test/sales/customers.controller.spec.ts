import { keyOf } from 'purlin';
import { testApp } from 'purlin/testing';
import { CustomersController } from '../../areas/sales/controllers/customers.controller.js';
import { Customer } from '../../areas/sales/models/customer.js';
import { AppModule } from '../../src/app.module.js';

describe('CustomersController', () => {
  const app = testApp(AppModule);
  const client = app.client({ roles: ['Manager'] });
  const customers = app.factory(Customer).for(client);

  it('lists the customers', async () => {
    const stored = await customers.createMany(2);

    const page = await client.get(CustomersController, 'index');

    expect(page).toRenderView('index');
    expect(page.model.items.map(keyOf).sort()).toEqual(stored.map(keyOf).sort());
    expect(page.$('tbody tr')).toHaveLength(2);
  });

  it('exports the customers as a workbook', async () => {
    await customers.createMany(2);
    const page = await client.get(CustomersController, 'index');

    const file = await page.download('xlsx');

    expect(await file.rows()).toHaveLength(2);
  });

  it('shows a customer', async () => {
    const customer = await customers.create();

    const page = await client.get(CustomersController, 'details', customer);

    expect(page).toRenderView('details');
    expect(page.model).toEqual(customer);
  });

  describe('the form for a new one', () => {
    it('creates a customer', async () => {
      const values = await customers.values();
      const form = await client.get(CustomersController, 'new');

      const response = await form.submit(values);

      const details = await response.follow(CustomersController, 'details');
      expect(details.model).toMatchObject(values);
    });

    it('comes back with its errors when it is invalid', async () => {
      const values = await customers.values();
      const form = await client.get(CustomersController, 'new');

      const response = await form.submit({ ...values, name: '' });

      expect(response).toRenderView('new');
      expect(response).toHaveFieldError('name');
      expect(await app.count(Customer)).toBe(0);
    });

    it('refuses a duplicate email', async () => {
      const existing = await customers.create();
      const values = await customers.values();
      const form = await client.get(CustomersController, 'new');

      const response = await form.submit({ ...values, email: existing.email });

      expect(response).toRenderView('new');
      expect(response).toHaveFieldError('email', 'already');
      expect(await app.count(Customer)).toBe(1);
    });
  });

  describe('the edit form', () => {
    it('saves the changes', async () => {
      const customer = await customers.create();
      const changes = await customers.changesTo(customer);
      const form = await client.get(CustomersController, 'edit', customer);

      const response = await form.submit(changes);

      expect(response).toRedirectToAction(CustomersController, 'details', customer);
      expect(await app.reload(customer)).toMatchObject(changes);
    });

    it('comes back with its errors when it is invalid', async () => {
      const customer = await customers.create();
      const form = await client.get(CustomersController, 'edit', customer);

      const response = await form.submit({ name: '' });

      expect(response).toRenderView('edit');
      expect(response).toHaveFieldError('name');
      expect(await app.reload(customer)).toEqual(customer);
    });

    it('does not overwrite what someone else saved meanwhile', async () => {
      const customer = await customers.create();
      const form = await client.get(CustomersController, 'edit', customer);
      const theirs = await customers.change(customer);

      const response = await form.submit();

      expect(response).toRenderView('edit');
      expect(response).toHaveStatus(409);
      expect(await app.reload(customer)).toEqual(theirs);
    });

    it('ignores what a request may not set', async () => {
      const [customer, other] = await customers.createMany(2);
      const form = await client.get(CustomersController, 'edit', customer);

      const response = await form.submit({}, { extra: { id: other.id, onOrder: other.onOrder } });

      expect(response).toRedirectToAction(CustomersController, 'details', customer);
      expect(await app.reload(customer)).toEqual(customer);
    });
  });

  describe('the archive', () => {
    it('takes a customer off the list, and keeps it', async () => {
      const customer = await customers.create();
      const form = await client.get(CustomersController, 'delete', customer);

      const response = await form.submit();

      const list = await response.follow(CustomersController, 'index');
      expect(list.model.items).toEqual([]);
      expect(await app.reload(customer)).toHaveProperty('archivedAt', expect.any(Date));
    });

    it('gives a customer back', async () => {
      const customer = await customers.createArchived();
      const form = await client.get(CustomersController, 'confirmRestore', customer);

      const response = await form.submit();

      expect(response).toRedirectToAction(CustomersController, 'details', customer);
      expect(await app.reload(customer)).toHaveProperty('archivedAt', null);
    });
  });

  // Each tries the pages, the export, an import and the bulk action, and expects exact statuses.
  describe('access', () => {
    const access = app.access(customers, CustomersController);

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
