import type { Page } from 'playwright-core';
import { testApp } from 'purlin/testing';
import { Product } from '../../areas/catalog/models/product.js';
import { Customer } from '../../areas/sales/models/customer.js';
import { Order } from '../../areas/sales/models/order.js';
import { AppModule } from '../../src/app.module.js';
import { describeWith, postgresUrl } from '../support/needs.js';
import { focusedOn, useChromium } from './chromium.js';
import { addManager, button, link, MANAGER, signIn } from './sample.js';

const ORDERS = '/sales/orders';

function useSample(database: string) {
  const app = testApp(AppModule, { settings: { TEST_DATABASE_URL: database } });
  beforeEach(async () => {
    await addManager(app);
    // More than a list would show, so that a customer is looked up.
    await app.factory(Customer).createMany(101, { name: (n) => `Builder ${n}` });
    await app
      .factory(Product)
      .createMany(2, { name: (n) => ['Batten', 'Rafter'][n - 1], price: '9', listed: true });
  });
  const stored = async () =>
    (await app.repository(Order).page()).items.map(({ customer, lines }) => [
      customer.name,
      ...lines.map(({ quantity, product, unitPrice }) => `${quantity} ${product.name} at ${unitPrice}`),
    ]);
  return { app, stored, newPage: useChromium(app) };
}

const line = (page: Page, index: number) => page.locator('.rows tbody tr').nth(index);

async function fillLine(page: Page, index: number, product: string, price: string) {
  await line(page, index).getByLabel('Product').selectOption(product);
  await line(page, index).getByLabel('Unit price').fill(price);
}

function testWithScript({ app, stored, newPage }: ReturnType<typeof useSample>) {
  it('are created, edited through a conflict and deleted in dialogs', async () => {
    const page = await newPage();
    await signIn(page, ORDERS);

    await link(page, 'New order').click();
    await page.getByRole('dialog').getByLabel('Customer').fill('builder 77');
    await page.getByRole('option', { name: 'Builder 77' }).click();
    await fillLine(page, 0, 'Batten', '1.50');
    await button(page, 'Add order line').click();
    await line(page, 1).getByLabel('Product').selectOption('Rafter');
    await page.locator('output[name=total]').getByText('€10.50').waitFor();
    await page.getByLabel('Deliver to').selectOption('Site');
    await page.getByLabel('Site address').fill(' ');
    await button(page, 'Create').click();
    await page.locator('.error-summary').getByText('Site address is required.').waitFor();
    await page.getByLabel('Site address').fill('Plot 1');
    await fillLine(page, 1, 'Rafter', '12');
    await button(page, 'Create').dblclick();
    await page.getByText('Order created.').waitFor();
    expect(await stored()).toEqual([['Builder 77', '1 Batten at 1.50', '1 Rafter at 12.00']]);

    await link(page, 'Edit Order #1').click();
    await button(line(page, 0), 'Remove').click();
    await line(page, 1).getByLabel('Quantity').fill('4');
    await app.repository(Order).update((await app.repository(Order).find(1))!, { notes: 'Ring first' });
    await button(page, 'Save').click();
    expect(await page.locator('.conflict').innerText()).toMatch(/Notes\s+Ring first\s+Blank/);
    await button(page, 'Save').click();
    await page.getByText('Order saved.').waitFor();
    expect(await stored()).toEqual([['Builder 77', '4 Rafter at 12.00']]);

    await link(page, 'Delete Order #1').click();
    await button(page.getByRole('dialog'), 'Delete').click();
    await page.getByText('No orders yet.').waitFor();
    expect(await stored()).toEqual([]);
  });
}

describeWith(['chromium', 'postgres'], "The sample's orders on PostgreSQL", () =>
  testWithScript(useSample(postgresUrl)),
);

describeWith(['chromium'], "The sample's orders on SQLite", () => {
  const sample = useSample('');
  const { app, stored, newPage } = sample;

  testWithScript(sample);

  it('are created once by a double click, edited, found and deleted without JavaScript', async () => {
    const page = await newPage({ javaScriptEnabled: false });
    await signIn(page, ORDERS);

    await link(page, 'New order').click();
    await fillLine(page, 0, 'Batten', '1.50');
    await page.getByLabel('Search for Customer').fill('builder 77');
    await button(page, 'Find').click();
    await page.getByLabel('Customer', { exact: true }).selectOption('Builder 77');
    await button(page, 'Add order line').click();
    await fillLine(page, 1, 'Rafter', '12');
    await clickTwiceDuringSave(page, 'Create');
    await page.getByText('Order created.').waitFor();
    expect(await stored()).toEqual([['Builder 77', '1 Batten at 1.50', '1 Rafter at 12.00']]);

    await link(page, 'Edit').click();
    await line(page, 0).getByLabel('Remove').check();
    await line(page, 1).getByLabel('Quantity').fill('4');
    await line(page, 1).getByLabel('Quantity').press('Enter');
    await page.getByText('Order saved.').waitFor();
    expect(await stored()).toEqual([['Builder 77', '4 Rafter at 12.00']]);

    await page.getByRole('navigation', { name: 'Breadcrumbs' }).getByRole('link', { name: 'Orders' }).click();
    await page.getByRole('searchbox', { name: 'Search orders' }).fill('builder 77');
    await button(page, 'Search').click();
    await link(page, 'Clear').waitFor();
    await page.getByLabel('Select Order #1').check();
    await button(page, 'Delete').click();
    await page.locator('.selected-records').getByText('Order #1').waitFor();
    await button(page, 'Delete').click();
    await page.getByText('No orders match.').waitFor();
    expect(await stored()).toEqual([]);
  });

  /** The first save is held until the second click's request has left the browser. */
  async function clickTwiceDuringSave(page: Page, name: string) {
    const repository = app.repository(Order);
    const add = repository.add.bind(repository);
    await button(page, name).scrollIntoViewIfNeeded();
    const { x, y } = (await button(page, name).boundingBox())!;
    const click = () => page.mouse.click(x + 5, y + 5);
    repository.add = async (values) => {
      repository.add = add;
      await Promise.all([page.waitForRequest('**/new'), click()]);
      return add(values);
    };
    await click();
  }

  it('are created and shipped by keyboard alone', async () => {
    const page = await newPage();
    const { keyboard } = page;
    const tabTo = async (name: string) => {
      for (let presses = 0; presses < 60; presses++) {
        await keyboard.press('Tab');
        if ((await page.locator(':focus').count()) > 0 && (await focusedOn(page)).includes(name)) return;
      }
      throw new Error(`Tab never reached ${name}.`);
    };
    const enter = async (name: string, text = '') => {
      await tabTo(name);
      await keyboard.type(text);
    };

    await page.goto(ORDERS);
    await enter('textbox "Email"', MANAGER.email);
    await enter('"Password"', `${MANAGER.password}\n`);
    await page.waitForURL(`**${ORDERS}`);
    await enter('link "Skip to content"', '\n');
    await enter('link "New order"', '\n');
    await page.getByRole('dialog').waitFor();
    await keyboard.type('builder 10');
    await page.getByRole('option', { name: 'Builder 10', exact: true, selected: true }).waitFor();
    await keyboard.press('ArrowDown');
    await keyboard.press('Enter');
    await enter('combobox "Product"', 'b');
    await enter('"Unit price"', '2');
    await enter('button "Add order line"', '\n');
    await keyboard.type('r');
    await enter('"Unit price"', '3\n');
    await page.getByText('Order created.').waitFor();
    expect(await focusedOn(page)).toBe('link "New order"');
    for (const [step, state] of [
      ['Confirm', 'confirmed'],
      ['Mark as shipped', 'shipped'],
    ]) {
      await enter('checkbox "Select all"', ' ');
      await enter(`button "${step}"`, '\n');
      await page.locator('.selected-records').waitFor();
      await enter(`button "${step}"`, '\n');
      await page.getByText(`The selected orders are now ${state}.`).waitFor();
    }

    expect(await stored()).toEqual([['Builder 100', '1 Batten at 2.00', '1 Rafter at 3.00']]);
    expect((await app.repository(Order).find(1))!.status).toBe('shipped');
  });
});
