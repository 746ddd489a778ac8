import { sum } from 'purlin';
import { testApp } from 'purlin/testing';
import { SalesReportController } from '../../areas/sales/controllers/sales-report.controller.js';
import { Order } from '../../areas/sales/models/order.js';
import { AppModule } from '../../src/app.module.js';

describe('SalesReportController', () => {
  const app = testApp(AppModule);
  const client = app.client({ roles: ['Manager'] });
  const orders = app.factory(Order, { status: 'confirmed' }).for(client);

  it('adds up the orders', async () => {
    const stored = await orders.createMany(3);
    await orders.create({ status: 'draft' });

    const page = await client.get(SalesReportController, 'index');

    expect(page).toRenderView('index');
    expect(Number(page.model.total.total)).toBeCloseTo(sum(stored, 'total').toNumber());
  });

  it('exports a row for each group', async () => {
    await orders.createMany(3);
    const page = await client.get(SalesReportController, 'index');

    const file = await page.download('csv');

    expect(await file.rows()).toHaveLength(page.model.rows.length);
  });

  it('is closed to someone who may not list the orders', async () => {
    const outsider = app.client({ roles: [] });

    expect((await outsider.get(SalesReportController, 'index')).status).toBe(403);
    expect((await outsider.get(SalesReportController, 'export')).status).toBe(403);
  });
});
