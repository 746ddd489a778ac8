import type { Page } from 'playwright-core';
import { testApp } from 'purlin/testing';
import { describeWith } from '../support/needs.js';
import { Category, Kit, Part, Product, Supplier } from './app/areas/shop/models.js';
import { AppModule, root } from './app/src/app.module.js';
import { useChromium } from './chromium.js';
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
