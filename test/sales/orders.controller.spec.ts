import { keyOf } from 'purlin';
import { testApp } from 'purlin/testing';
import { OrdersController } from '../../areas/sales/controllers/orders.controller.js';
import { Order } from '../../areas/sales/models/order.js';
import { AppModule } from '../../src/app.module.js';

describe('OrdersController', () => {
  const app = testApp(AppModule);
  const client = app.client({ roles: ['Manager'] });
  // A rule of @Access may refuse a made-up record. If so, give the client a role, or give values below that it allows.
  const orders = app.factory(Order, {}).for(client).except('reason');

  it('lists the orders', async () => {
    const stored = await orders.createMany(2);

    const page = await client.get(OrdersController, 'index');

    expect(page).toRenderView('index');
    expect(page.model.items.map(keyOf).sort()).toEqual(stored.map(keyOf).sort());
    expect(page.$('tbody tr')).toHaveLength(2);
  });

  it('exports the orders as a workbook', async () => {
    await orders.createMany(2);
    const page = await client.get(OrdersController, 'index');

    const file = await page.download('xlsx');

    // Each owned row has a line, which starts with its owner's key.
    const keys = (await file.rows()).map((row) => Object.values(row)[0]);
    expect(new Set(keys).size).toBe(2);
  });

  it('shows an order', async () => {
    const order = await orders.create();

    const page = await client.get(OrdersController, 'details', order);

    expect(page).toRenderView('details');
    expect(page.model).toEqual(order);
  });

  it('answers 404 for an order that is gone', async () => {
    const order = await orders.create();
    await app.repository(Order).remove(order);

    expect(await client.get(OrdersController, 'details', order)).toBeNotFound();
    expect(await client.get(OrdersController, 'edit', order)).toBeNotFound();
    expect(await client.post(OrdersController, 'destroy', order)).toBeNotFound();
  });

  describe('the form for a new one', () => {
    it('creates an order', async () => {
      const values = await orders.values();
      const form = await client.get(OrdersController, 'new');

      const response = await form.submit(values);

      const details = await response.follow(OrdersController, 'details');
      expect(details.model).toMatchObject(values);
    });

    it('comes back with its errors when it is invalid', async () => {
      const values = await orders.values();
      const form = await client.get(OrdersController, 'new');

      const response = await form.submit({ ...values, placed: 'nonsense' });

      expect(response).toRenderView('new');
      expect(response).toHaveFieldError('placed');
      expect(await app.count(Order)).toBe(0);
    });

    it('refuses a duplicate customer and their reference', async () => {
      const existing = await orders.create();
      const values = await orders.values({ customer: existing.customer, reference: existing.reference });
      const form = await client.get(OrdersController, 'new');

      const response = await form.submit(values);

      expect(response).toRenderView('new');
      expect(response).toHaveFieldError('reference', 'already');
      expect(await app.count(Order)).toBe(1);
    });
  });

  describe('the edit form', () => {
    it('saves the changes', async () => {
      const order = await orders.create();
      const changes = await orders.changesTo(order);
      const form = await client.get(OrdersController, 'edit', order);

      const response = await form.submit(changes);

      expect(response).toRedirectToAction(OrdersController, 'details', order);
      expect(await app.reload(order)).toMatchObject(changes);
    });

    it('comes back with its errors when it is invalid', async () => {
      const order = await orders.create();
      const form = await client.get(OrdersController, 'edit', order);

      const response = await form.submit({ placed: 'nonsense' });

      expect(response).toRenderView('edit');
      expect(response).toHaveFieldError('placed');
      expect(await app.reload(order)).toEqual(order);
    });

    it('does not overwrite what someone else saved meanwhile', async () => {
      const order = await orders.create();
      const form = await client.get(OrdersController, 'edit', order);
      const theirs = await orders.change(order);

      const response = await form.submit();

      expect(response).toRenderView('edit');
      expect(response).toHaveStatus(409);
      expect(await app.reload(order)).toEqual(theirs);
    });

    it('ignores what a request may not set', async () => {
      const [order, other] = await orders.createMany(2);
      const form = await client.get(OrdersController, 'edit', order);

      const response = await form.submit(
        {},
        {
          extra: {
            id: other.id,
            number: other.number,
            status: other.status,
            reason: other.reason,
            total: other.total,
            confirmedAt: other.confirmedAt,
          },
        },
      );

      expect(response).toRedirectToAction(OrdersController, 'details', order);
      expect(await app.reload(order)).toEqual(order);
    });
  });

  describe('the delete form', () => {
    it('deletes an order', async () => {
      const order = await orders.create();
      const form = await client.get(OrdersController, 'delete', order);

      const response = await form.submit();

      expect(response).toRedirectToAction(OrdersController, 'index');
      expect(await app.reload(order)).toBeNull();
    });

    it('keeps an order that someone else changed meanwhile', async () => {
      const order = await orders.create();
      const form = await client.get(OrdersController, 'delete', order);
      const theirs = await orders.change(order);

      const response = await form.submit();

      expect(response).toRenderView('delete');
      expect(response).toHaveStatus(409);
      expect(await app.reload(order)).toEqual(theirs);
    });

    it('keeps an order that is in use', async () => {
      const order = await orders.create();
      await app.referTo(order);
      const form = await client.get(OrdersController, 'delete', order);

      const response = await form.submit();

      expect(response).toHaveStatus(409);
      expect(response).toHaveFormError();
      expect(await app.reload(order)).toEqual(order);
    });
  });

  describe('confirm', () => {
    it('takes an order from draft to confirmed', async () => {
      const order = await orders.create({ status: 'draft' });
      const form = await client.get(OrdersController, 'confirmConfirm', order);

      const response = await form.submit();

      expect(response).toRedirectToAction(OrdersController, 'details', order);
      expect(await app.reload(order)).toMatchObject({ status: 'confirmed', number: expect.any(String) });
    });

    it('is refused while the order is confirmed', async () => {
      const order = await orders.create({ status: 'confirmed' });

      expect(await client.post(OrdersController, 'confirm', order)).toHaveStatus(409);
      expect(await app.reload(order)).toEqual(order);
    });
  });

  describe('ship', () => {
    it('takes an order from confirmed to shipped', async () => {
      const order = await orders.create({ status: 'confirmed' });
      const form = await client.get(OrdersController, 'confirmShip', order);

      const response = await form.submit();

      expect(response).toRedirectToAction(OrdersController, 'details', order);
      expect(await app.reload(order)).toMatchObject({ status: 'shipped' });
    });

    it('is refused while the order is draft', async () => {
      const order = await orders.create({ status: 'draft' });

      expect(await client.post(OrdersController, 'ship', order)).toHaveStatus(409);
      expect(await app.reload(order)).toEqual(order);
    });
  });

  describe('cancel', () => {
    it('takes an order from confirmed to cancelled', async () => {
      const order = await orders.create({ status: 'confirmed' });
      const answers = await orders.answersFor(order, 'cancel');
      const form = await client.get(OrdersController, 'confirmCancel', order);

      const response = await form.submit(answers);

      expect(response).toRedirectToAction(OrdersController, 'details', order);
      expect(await app.reload(order)).toMatchObject({ ...answers, status: 'cancelled' });
    });

    it('needs the reason for cancelling', async () => {
      const order = await orders.create({ status: 'confirmed' });
      const form = await client.get(OrdersController, 'confirmCancel', order);

      expect(await form.submit({ reason: '' })).toHaveFieldError('reason', 'required');
      expect(await app.reload(order)).toEqual(order);
    });

    it('is refused while the order is draft', async () => {
      const order = await orders.create({ status: 'draft' });

      expect(await client.post(OrdersController, 'cancel', order)).toHaveStatus(409);
      expect(await app.reload(order)).toEqual(order);
    });

    it('needs the role Manager', async () => {
      const refused = app.client({ roles: ['Sales'] });
      const order = await orders.for(refused).create({ status: 'confirmed' });

      expect(await refused.post(OrdersController, 'cancel', order)).toHaveStatus(403);
      expect(await app.reload(order)).toEqual(order);
    });
  });

  // Each tries the pages, the export, an import and the bulk action, and expects exact statuses.
  describe('access', () => {
    const access = app.access(orders, OrdersController);

    it('is open to the role Manager', () =>
      access.expectRights(app.client({ roles: ['Manager'] }), {
        may: ['read', 'create', 'update', 'delete'],
      }));

    it('is open to the role Sales', () =>
      access.expectRights(app.client({ roles: ['Sales'] }), {
        may: ['read', 'create', 'update', 'delete'],
        readOnly: ['salesperson'],
      }));

    it('is closed to a user with no role', () => access.expectRights(app.client({ roles: [] }), { may: [] }));

    it('asks a visitor to sign in', () => access.expectRights(app.client(), { may: [] }));
  });
});
