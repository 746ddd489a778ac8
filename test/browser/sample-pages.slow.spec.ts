import type { Page } from 'playwright-core';
import { ErrorLog } from 'purlin';
import { testApp } from 'purlin/testing';
import { Tag } from '../../areas/catalog/models/tag.js';
import { Seeder } from '../../areas/home/seed/seeder.js';
import { Order } from '../../areas/sales/models/order.js';
import { AppModule } from '../../src/app.module.js';
import { describeWith } from '../support/needs.js';
import { useChromium } from './chromium.js';
import { inspect } from './inspect.js';
import { addManager, button, link, signIn } from './sample.js';

describeWith(['chromium'], "The sample's pages", () => {
  const app = testApp(AppModule, { providers: [{ provide: ErrorLog, useValue: { report() {} } }] });
  const newPage = useChromium(app);
  let page: Page;
  let faults: string[];

  /** `sign` is something that only this kind of page has. */
  async function check(name: string, sign: string, path?: string) {
    if (path) await page.goto(path);
    await page.locator(sign).first().waitFor();
    await page.waitForLoadState();
    faults.push(...(await inspect(page, `sample-${name}`)));
  }

  async function upload(text: string, action: string) {
    await page
      .getByLabel('CSV file')
      .setInputFiles({ name: 'tags.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });
    await button(page, action).click();
  }

  beforeEach(async () => {
    page = await newPage();
    faults = [];
  });

  it('pass for daily work', async () => {
    await app.get(Seeder).fillIfNew({ days: 90 });
    await addManager(app);
    await check('sign-in', '[type=password]', '/account/login');
    await signIn(page, '/sales/orders');

    await check('orders', '.selected-row', '/sales/orders?size=10&row=2');
    // The second newest is a draft.
    const draft = (await app.count(Order)) - 1;
    await link(page, `Edit Order #${draft}`).click();
    await page
      .getByRole('dialog')
      .getByLabel('Purchase order')
      .setInputFiles({ name: 'order.txt', mimeType: 'text/plain', buffer: Buffer.from('Made up') });
    await button(page, 'Add order line').click();
    await page.getByLabel('Unit price').first().fill('9.5');
    await page.getByLabel('Unit price').last().fill('1');
    await button(page, 'Save').click();
    await check('invalid-dialog', 'dialog .held-file');
    await button(page, 'Remove').last().click();
    await button(page, 'Save').click();
    await page.getByText('Order saved.').waitFor();
    await page.goto(`/sales/orders/${draft}`);
    await page.locator('summary', { hasText: 'History' }).click();
    await check('order', '.history-entry');
    await check('delete', '.button.danger', `/sales/orders/${draft}/delete`);
    await check('report', '.summary tfoot a', '/sales/sales-report?filter.placed.period=last-30-days');
    await check('product', '.picture', '/catalog/products/1');
    await check('home', '.tile .chart', '/');
    await check('roles', '.table', '/account/roles');
    await check('jobs', '.jobs .table', '/account/jobs');
    expect(faults).toEqual([]);
  });

  it('pass for imports and errors', async () => {
    await addManager(app);
    await signIn(page, '/catalog/tags');
    await check('empty', '.empty');
    await app.factory(Tag).create({ name: 'Oak' });

    await link(page, 'Import').click();
    await upload('id,name\n1,Elm\n,Ash', 'Preview');
    await check('import-preview', '.csv-preview');
    await upload('name\nOak\n<b>', 'Import');
    await check('import-refused', '.csv-problems');

    const tags = app.repository(Tag);
    let fail = () => {};
    const held = new Promise<never>((_, reject) => (fail = () => reject(new Error('Stopped by the test.'))));
    held.catch(() => undefined);
    tags.add = () => held;
    // The page must hold still to be checked.
    await page.route('**/import?job=*', async (route) => {
      const response = await route.fetch();
      const { refresh: _refresh, ...headers } = response.headers();
      await route.fulfill({ response, headers });
    });
    try {
      const started = page.waitForURL('**/import?job=*', { waitUntil: 'commit' });
      await upload(['name', ...Array.from({ length: 2001 }, (_, n) => `Tag ${n}`)].join('\n'), 'Import');
      await started;
      await check('import-progress', 'progress', page.url());
    } finally {
      fail();
    }

    tags.page = () => Promise.reject(new Error('Made to fail.'));
    await check('developer-error', '.developer-error', '/catalog/tags');
    expect(faults).toEqual([]);
  });
});
