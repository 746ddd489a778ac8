import type { Page } from 'playwright-core';
import { testApp } from 'purlin/testing';
import { describeWith } from '../support/needs.js';
import { Category, Kit, Part, Product, Supplier } from './app/areas/shop/models.js';
import { AppModule, root } from './app/src/app.module.js';
import { focusedOn, useChromium } from './chromium.js';
import { inspect } from './inspect.js';

describeWith(['chromium'], 'Pages with every kind of field', () => {
  const app = testApp(AppModule, { root });
  const newPage = useChromium(app);
  let page: Page;
  let faults: string[];
  const check = async (name: string, path?: string) => {
    if (path) await page.goto(`/shop/${path}`);
    await page.waitForLoadState();
    faults.push(...(await inspect(page, name)));
  };
  const press = (name: string) => page.getByRole('button', { name, exact: true }).click();

  beforeEach(async () => {
    const [category] = await app.factory(Category).createMany(2);
    const [supplier] = await app.factory(Supplier).createMany(101);
    await app.factory(Product).createMany(12, { category, supplier });
    page = await newPage();
    await page.context().addCookies([{ name: 'who', value: 'Ada', url: app.url }]);
    faults = [];
  });

  it('pass as lists', async () => {
    await check('list', 'products?size=5&sort=name&page=2');
    await check('filters', 'products?size=2&filter.category=1');
    await check('no-matches', 'products?q=nothing+at+all');
    await check('two-grids', 'products/views/overview?p_row=1');
    await check('details', 'products/1');
    await check('no-children', 'categories/2');
    await check('not-found', 'products/999');
    expect(faults).toEqual([]);
  });

  it('pass with rows, look-ups and a conflict', async () => {
    const { items: sellers } = await app.repository(Supplier).page({ size: 3 });
    const parts = sellers.map((supplier) => Object.assign(new Part(), { supplier }));
    const kit = await app
      .repository(Kit)
      .add({ name: 'Starter', shelf: { aisle: 'A', level: 1 }, sellers, parts });

    await page.goto('/shop/kits/1/edit');
    await page.getByRole('button', { name: 'Remove' }).last().click();
    await page.getByRole('combobox', { name: 'Supplier' }).first().click();
    await page.getByRole('listbox').waitFor();
    await check('rows');
    await app.repository(Kit).update(kit, { name: 'Beginner', sellers: [], parts: kit.parts.slice(1) });
    await page.keyboard.press('Escape');
    await press('Save');
    await page.locator('.conflict').waitFor();
    await check('conflict');

    page = await newPage({ storageState: await page.context().storageState() });
    // As without JavaScript, which axe itself needs.
    await page.route('**/purlin.js*', (route) => route.fulfill({ contentType: 'text/javascript' }));
    await check('rows-unscripted', 'kits/1/edit');
    await check('rows-details', 'kits/1');
    expect(faults).toEqual([]);
  });

  describe('in tabs', () => {
    const PATH = '/shop/products/1/tabbed';
    const tab = (name: string) => page.getByRole('tab', { name });
    const openTab = async () => (await page.getByRole('tab', { selected: true }).innerText()).trim();

    it('are reached by keyboard, with short fields side by side', async () => {
      await check('tabs', 'products/1/tabbed');
      const [name, status, notes] = await Promise.all(
        ['name', 'status', 'notes'].map((each) => page.locator(`[name=${each}]`).boundingBox()),
      );
      expect([status!.y, notes!.width > 2 * name!.width]).toEqual([name!.y, true]);

      await tab('General').press('ArrowLeft');
      expect(await openTab()).toBe('Web');
      for (const key of ['Home', 'ArrowRight', 'Tab']) await page.keyboard.press(key);
      expect([await focusedOn(page), await page.getByLabel('Notes').isVisible()]).toEqual([
        expect.stringContaining('"Price"'),
        false,
      ]);
      expect(faults).toEqual([]);
    });

    it("open for the browser's errors and the server's", async () => {
      await page.goto(PATH);
      await page.locator('[name=stock]').evaluate((input: { value: string }) => (input.value = '-1'));
      await press('Save');
      expect([await openTab(), await focusedOn(page)]).toEqual([
        'Selling',
        expect.stringContaining('In stock'),
      ]);

      await page.getByLabel('In stock').fill('1');
      await tab('Web').click();
      await page.getByLabel('Website').fill('nonsense');
      await tab('General').click();
      await press('Save');
      await page.locator('.tab-error').waitFor();
      await page.waitForLoadState();
      expect(await openTab()).toBe('Web');
      await tab('General').click();
      await page.locator('.error-summary a').click();
      expect(await focusedOn(page)).toContain('Website');
    });

    it('leave no tab or heading over fields that are hidden', async () => {
      await page.goto(PATH);
      const hide = (hidden: boolean) =>
        page
          .locator('.field:has([name=website])')
          .evaluate((field: { hidden: unknown }, to) => (field.hidden = to), hidden);
      await tab('Web').click();
      await hide(true);
      expect([await tab('Web').count(), await openTab()]).toEqual([0, 'General']);
      await hide(false);
      await tab('Web').click();
      expect(await page.getByRole('heading', { name: 'Links' }).isVisible()).toBe(true);
    });

    it('can all be filled in without JavaScript', async () => {
      page = await newPage({ storageState: await page.context().storageState(), javaScriptEnabled: false });
      await page.goto(PATH);
      await page.getByLabel('Name', { exact: true }).fill('Adze');
      await page.getByRole('link', { name: 'Selling' }).click();
      await page.getByLabel('Price').fill('7.50');
      await press('Save');
      await page.getByText('Saved.').waitFor();
      expect(await app.repository(Product).find(1)).toMatchObject({ name: 'Adze', price: '7.50' });
    });
  });

  it('pass as forms', async () => {
    await check('form', 'products/1/edit');
    await page.getByLabel('Name', { exact: true }).fill('<b>');
    await page.getByLabel('Notes').fill('<i>');
    await press('Save');
    await page.locator('.error-summary').waitFor();
    await check('invalid');

    await page.goto('/shop/products');
    await page.getByRole('link', { name: 'New', exact: true }).click();
    await page.locator('dialog[open]').waitFor();
    await check('dialog');

    await page.goto('/shop/categories');
    await page.getByLabel('Select all').check();
    await press('Delete');
    await page.locator('.selected-records').waitFor();
    await press('Delete');
    await page.locator('.error-summary').waitFor();
    await check('bulk-blocked');
    expect(faults).toEqual([]);
  });
});
