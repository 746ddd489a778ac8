import type { Page } from 'playwright-core';
import { testApp } from 'purlin/testing';
import { describeWith } from '../support/needs.js';
import { Category, Product } from './app/areas/shop/models.js';
import { AppModule, root } from './app/src/app.module.js';
import { focusedOn, useChromium } from './chromium.js';
import { inspect } from './inspect.js';

describeWith(['chromium'], 'A list in a browser', () => {
  const app = testApp(AppModule, { root });
  const newPage = useChromium(app);
  const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
  const cells = (page: Page, label: string) => page.locator(`td[data-label="${label}"]`).allInnerTexts();
  const stored = async (id: number) => (await app.repository(Product).find(id))!;
  const saved = (page: Page) => page.getByRole('status').getByText('Saved.').waitFor({ state: 'attached' });

  async function open(query = '') {
    const categories = await app.factory(Category).createMany(3, { name: (n) => `Kind ${n}` });
    await app.factory(Product).createMany(3, {
      name: (n) => `Tool ${n}`,
      category: (n) => categories[n - 1],
      ...{ price: '2.50', stock: 2, status: 'draft', active: true, notes: 'Keep\nthis' },
    } as never);
    const page = await newPage();
    await page.context().addCookies([{ name: 'who', value: 'ada', url: app.url }]);
    await page.goto(`/shop/products/views/desk?${query}`);
    return page;
  }

  it('edits a cell by keyboard, under the rules of the form, and refreshes what follows from it', async () => {
    const page = await open('size=2');
    const before = await stored(2);
    await page.getByLabel('Select Tool 1').check();

    await button(page, 'Change In stock of Tool 1').focus();
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Enter');
    await page.locator('.cell-editor input:focus').waitFor();
    await page.keyboard.type('-1\n');
    await page.locator('td .field-error').getByText('In stock must').waitFor();
    expect(await inspect(page, 'list-cell-error')).toEqual([]);
    await page.locator('.cell-editor input').fill('10');
    await page.keyboard.press('Enter');
    await saved(page);

    expect(await stored(2)).toEqual({ ...before, stock: 10 });
    expect([await cells(page, 'In stock'), await cells(page, 'Worth')]).toEqual([
      ['2', '10', '14'],
      ['5.00', '25.00'],
    ]);
    expect(await focusedOn(page)).toBe('button "Change In stock of Tool 2"');
    expect(await page.getByLabel('Select Tool 1').isChecked()).toBe(true);
  });

  it('saves a cell on leaving it for another, drops it on Escape, and tells of a conflict', async () => {
    const page = await open();
    const editor = page.locator('.cell-editor');

    await button(page, 'Change Active of Tool 1').click();
    await editor.getByRole('checkbox').uncheck();
    await button(page, 'Change Status of Tool 1').click();
    await editor.getByRole('combobox').selectOption('retired');
    await page.keyboard.press('Escape');
    expect(await stored(1)).toMatchObject({ active: false, status: 'draft' });

    await button(page, 'Change Price of Tool 1').click();
    await editor.locator('input').fill('3');
    await app.repository(Product).update(await stored(1), { price: '9.00' });
    await button(page, 'Save').click();
    await editor.getByText(/Someone else changed.*It now holds: 9.00/).waitFor();
    expect((await stored(1)).price).toBe('9.00');
    await button(page, 'Save').click();
    await editor.waitFor({ state: 'detached' });
    expect((await stored(1)).price).toBe('3.00');
  });

  it('filters by two related records, saves the view, and selects its matches on all pages', async () => {
    const page = await open('size=1');

    await page.getByText('Filters', { exact: true }).click();
    await page.getByRole('combobox', { name: 'Category' }).selectOption('Kind 1');
    await page.getByRole('combobox', { name: 'Category' }).nth(1).selectOption('Kind 3');
    expect(await inspect(page, 'list-filters')).toEqual([]);
    await button(page, 'Apply').click();
    await page.locator('.grid-applied').waitFor();
    await page.getByText('Views', { exact: true }).click();
    await page.getByLabel('Save these filters').fill('Odd kinds');
    await page.keyboard.press('Enter');
    await page.getByText('View saved.').waitFor();
    await page.getByLabel('Select all').check();
    await page.getByRole('link', { name: 'Select all 2 matches' }).click();
    await page.getByText('Also selected').waitFor();
    await page.getByText('Views', { exact: true }).click();
    expect(await inspect(page, 'list-views')).toEqual([]);
    await page.keyboard.press('Escape');
    await button(page, 'Retire').click();

    await page.locator('.selected-records').waitFor();
    expect((await page.locator('.selected-records li').allInnerTexts()).sort()).toEqual(['Tool 1', 'Tool 3']);
  });
});
