import type { Page } from 'playwright-core';
import { testApp } from 'purlin/testing';
import { describeWith } from '../support/needs.js';
import { Category, Kit, Part, Product, Supplier } from './app/areas/shop/models.js';
import { AppModule, root } from './app/src/app.module.js';
import { focusedOn, useChromium } from './chromium.js';

describeWith(['chromium'], "Purlin's script", () => {
  const app = testApp(AppModule, { root });
  const newPage = useChromium(app);
  const signIn = (page: Page) => page.context().addCookies([{ name: 'who', value: 'ada', url: app.url }]);
  const link = (page: Page, name: string) => page.getByRole('link', { name, exact: true });
  const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
  const names = (page: Page) => page.locator('td[data-label=Name]').allInnerTexts();

  async function open(path: string, options = {}) {
    const page = await newPage(options);
    await signIn(page);
    await page.goto(`/shop/${path}`);
    return page;
  }

  it('validates in a dialog, saves, and shows the list as it was with the change and a notice', async () => {
    await app.factory(Category).createMany(2, { name: (n) => `Kind ${n}` });
    const page = await open('categories?sort=name&dir=desc');

    await link(page, 'Edit Kind 1').click();
    const name = page.getByRole('dialog', { name: 'Edit Kind 1' }).getByLabel('Name');
    await name.fill('Kind 2');
    await name.press('Enter');
    await page.locator('dialog [name=name][aria-invalid]:focus').waitFor();
    expect(await name.inputValue()).toBe('Kind 2');
    await name.fill('Saws');
    await button(page, 'Save').click();

    await page.getByRole('status').getByText('Saved.').waitFor();
    expect([page.url(), await names(page)]).toEqual([
      `${app.url}/shop/categories?sort=name&dir=desc`,
      ['Saws', 'Kind 2'],
    ]);
    expect(await focusedOn(page)).toBe('link "Edit Saws"');
    await page.goto('/shop/categories/1');
    expect(await page.locator('.notice').count()).toBe(0);
  });

  it('leaves the page of a record that a dialog deleted', async () => {
    await app.factory(Category).create();
    const page = await open('categories/1');

    await link(page, 'Delete').click();
    await button(page, 'Delete').click();

    await page.getByText('Deleted.').waitFor();
    expect([page.url(), await page.title()]).toEqual([
      `${app.url}/shop/categories`,
      'All records · Toolshed',
    ]);
  });

  it('closes a dialog on Cancel, and asks before Escape discards typing', async () => {
    const page = await open('categories');
    const questions: string[] = [];
    page.on('dialog', (question) => void (questions.push(question.message()), question.dismiss()));

    await link(page, 'New').click();
    await page.getByLabel('Name').fill('Saws');
    await page.keyboard.press('Escape');
    expect(await page.getByLabel('Name').inputValue()).toBe('Saws');
    await link(page, 'Cancel').click();

    await page.locator('dialog').waitFor({ state: 'detached' });
    expect([questions, await focusedOn(page)]).toEqual([
      ['Close without saving what you typed?'],
      'link "New"',
    ]);
  });

  it('tells of a lost connection, a failure and an expired sign-in, and keeps what was typed', async () => {
    const page = await open('categories');
    await link(page, 'New').click();
    await page.getByLabel('Name').fill('Saws');
    const saveAndSee = async (text: RegExp) => {
      await button(page, 'Create').click();
      await page.locator('.dialog-body > .failure').getByText(text).waitFor();
    };

    await page.route('**/new', (route) => route.abort());
    await saveAndSee(/could not be reached/);
    await page.route('**/new', (route) => route.fulfill({ status: 502, body: '<h1>Bad gateway</h1>' }));
    await saveAndSee(/request failed/);
    await page.unrouteAll();
    await page.context().clearCookies({ name: 'who' });
    await saveAndSee(/sign-in has expired/);
    const [tab] = await Promise.all([
      page.waitForEvent('popup'),
      page.locator('.dialog-body > .failure a').click(),
    ]);
    await tab.waitForURL(/\/account\/login/);
    await signIn(page);
    await button(page, 'Create').click();

    await page.getByText('Created.').waitFor();
    expect(await names(page)).toEqual(['Saws']);
  });

  it('says why a dialog cannot open', async () => {
    const category = await app.factory(Category).create({ name: 'Saws' });
    const page = await open('categories');
    await app.repository(Category).remove(category);

    await link(page, 'Edit Saws').click();

    expect(await page.getByRole('alert').innerText()).toContain('There is no such category');
  });

  it('looks records up as you type, in a form and in a filter', async () => {
    await app.factory(Supplier).createMany(101, { name: (n) => `Maker <${n}>` });
    await app.factory(Product).createMany(2, { name: (n) => `Tool ${n}`, supplier: null });
    const page = await open('products/1/edit');
    const supplier = page.getByRole('combobox', { name: 'Supplier', exact: true });

    await supplier.fill('nobody');
    await page.getByText('No matches.').waitFor();
    await button(page, 'Save').click();
    expect(await supplier.evaluate((input: HTMLInputElement) => input.validationMessage)).toContain(
      'Choose one',
    );
    await supplier.fill('maker');
    await page.getByText('There may be more matches').waitFor();
    await supplier.fill('maker 77');
    await page.getByRole('option', { name: 'Maker <77>', selected: true }).click();
    await button(page, 'Save').click();
    await link(page, 'Back to the list').click();
    await page.waitForURL('**/products');
    await page.getByText('Filters').click();
    await supplier.fill('77');
    await page.getByRole('option', { name: 'Maker <77>', selected: true }).waitFor();
    await supplier.press('Enter');
    await button(page, 'Apply').click();

    await page.waitForURL(/filter\.supplier/);
    expect([await names(page), await page.locator('.grid-applied span').innerText()]).toEqual([
      ['Tool 1'],
      'Supplier: Maker <77>',
    ]);
  });

  it.each(['reacts', 'does not react'])(
    'says that a unique value is taken in a form that %s',
    async (kind) => {
      await app.factory(Category).create({ name: 'Saws' });
      const page = await open('categories/new');
      const name = page.getByLabel('Name');
      if (kind !== 'reacts')
        await page.locator('[data-reactive]').evaluate((form) => form.removeAttribute('data-reactive'));

      await name.fill('Saws');
      await name.blur();
      expect(await page.getByRole('alert').innerText()).toBe('Another category already has this name.');
      expect(await name.getAttribute('aria-invalid')).toBe('true');
      await name.fill('Drills');
      await name.blur();

      await page.getByRole('alert').waitFor({ state: 'detached' });
      expect([await name.getAttribute('aria-invalid'), await app.count(Category)]).toEqual([null, 1]);
    },
  );

  it('adds and removes rows and chosen records in place', async () => {
    const suppliers = await app.factory(Supplier).createMany(101, { name: (n) => `Maker ${n}` });
    const parts = suppliers.slice(0, 2).map((supplier) => Object.assign(new Part(), { supplier }));
    const kit = await app.repository(Kit).add({ name: 'Starter', sellers: [suppliers[0]], parts });
    const page = await open('kits/1/edit');
    const row = (index: number) => page.locator('.rows tbody tr').nth(index);
    const choose = async (name: string) => {
      await page.keyboard.insertText(name);
      await page.getByRole('option', { name, exact: true, selected: true }).waitFor();
      await page.keyboard.press('Tab');
    };

    await page.getByRole('combobox', { name: 'Search for Sellers' }).focus();
    await choose('Maker 55');
    await page.getByLabel('Maker 1', { exact: true }).uncheck();
    await row(0).getByLabel('Quantity').fill('0');
    for (const index of [0, 1]) await row(index).getByRole('button', { name: 'Remove' }).click();
    await row(1).getByRole('button', { name: 'Undo' }).click();
    for (const name of ['Maker 66', 'Maker 77']) {
      await button(page, 'Add part').click();
      await choose(name);
    }
    await row(2).getByRole('button', { name: 'Remove' }).click();
    await button(page, 'Save').click();

    await page.getByText('Saved.').waitFor();
    const saved = (await app.reload(kit))!;
    expect(saved.sellers.map(({ name }) => name)).toEqual(['Maker 55']);
    expect(saved.parts.map(({ supplier }) => supplier.name)).toEqual(['Maker 2', 'Maker 77']);
  });

  it('ticks all the rows, and offers bulk actions only when some are ticked', async () => {
    await app.factory(Category).createMany(3, { name: (n) => `Kind ${n}` });
    const page = await open('categories');

    expect(await button(page, 'Delete').isDisabled()).toBe(true);
    await page.getByLabel('Select all').check();
    await page.getByLabel('Select Kind 2').uncheck();
    expect(await page.locator('[aria-label="Select all"]:indeterminate').count()).toBe(1);
    await button(page, 'Delete').click();

    await page.waitForURL('**/delete-selected');
    expect(await page.locator('.selected-records li').allInnerTexts()).toEqual(['Kind 1', 'Kind 3']);
  });
});
