import type { Page, Route } from 'playwright-core';
import { booksApp } from '../binding/books/app.js';
import { Contact, Invoice } from '../stores/books/models.js';
import { eventually } from '../support/eventually.js';
import { describeWith } from '../support/needs.js';
import { focusedOn, useChromium } from './chromium.js';
import { inspect } from './inspect.js';

describeWith(['chromium'], 'A form that reacts', () => {
  const { app, add, draft, stored } = booksApp('sqlite');
  const newPage = useChromium(app);
  const at = (page: Page, name: string) => page.locator(`[name="${name}"]:not([type=hidden])`);
  const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
  const shows = (page: Page, name: string, text: string) =>
    at(page, name).getByText(text, { exact: true }).waitFor();
  const saved = (page: Page) => page.getByRole('heading', { name: 'Books' }).waitFor();

  async function open(path: string, options = {}) {
    const page = await newPage(options);
    await page.goto(path);
    return page;
  }

  /** The server answers each question at once, and the browser gets that answer when the test lets it. */
  async function holdAnswers(page: Page) {
    const held: { posted: string; release: () => Promise<void> }[] = [];
    await page.route('**/invoices/**', async (route: Route) => {
      if (!route.request().postData()?.startsWith('_react')) return route.continue();
      const response = await route.fetch();
      const release = () => route.fulfill({ response }).catch(() => undefined);
      held.push({ posted: route.request().postData()!, release });
    });
    return {
      /** Does something, and gives what lets its answer through. `text` tells its question from an earlier one. */
      async after(act: () => Promise<unknown>, text = '') {
        const count = held.length;
        await act();
        const own = () => held.slice(count).findLast(({ posted }) => posted.includes(text));
        await eventually(() => expect(own()).toBeDefined());
        return own()!.release;
      },
    };
  }

  it('fills prices, adds up, narrows choices and shows fields, in a dialog', async () => {
    const page = await open('/');
    await page.getByRole('link', { name: 'New invoice' }).click();
    await at(page, 'customer').selectOption('North');
    await at(page, 'contact').selectOption('Nora');
    await at(page, 'customer').selectOption('South');
    await page.getByRole('status').getByText('Contact no longer fits, and was cleared.').waitFor();
    expect(await at(page, 'contact').locator('option').allInnerTexts()).toEqual(['', 'Sam']);
    const note = page.locator('.field .cleared-note:visible');
    expect(await note.allInnerTexts()).toEqual(['Contact no longer fits, and was cleared.']);
    await at(page, 'contact').selectOption('Sam');
    expect(await note.count()).toBe(0);
    await at(page, 'contact').selectOption('');

    await at(page, 'issued').fill('2026-03-01');
    await at(page, 'lines[0].product').selectOption('Saw');
    await shows(page, 'total', '19.99');
    await button(page, 'Add line').click();
    await at(page, 'lines[1].product').selectOption('Nail');
    await at(page, 'lines[1].quantity').fill('1000');
    await shows(page, 'lines[1].amount', '335.00');
    await page.getByRole('status').getByText('Total: 354.99.').waitFor();
    await at(page, 'delivery').selectOption('ship');
    await at(page, 'freight').fill('5');
    await shows(page, 'total', '359.99');
    expect(await at(page, 'address').getAttribute('required')).toBe('');
    expect([await button(page, 'Recalculate').count(), await inspect(page, 'reactions-dialog')]).toEqual([
      0,
      [],
    ]);

    await button(page, 'Remove').first().click();
    await at(page, 'delivery').selectOption('collect');
    await shows(page, 'total', '335.00');
    await at(page, 'address').waitFor({ state: 'hidden' });
    await button(page, 'Save').click();
    await page.locator('dialog').waitFor({ state: 'detached' });
    expect(await stored()).toMatchObject({ total: '335.00', freight: null, contact: null });
  });

  it('works out pasted rows, and narrows and clears a look-up', async () => {
    for (let number = 0; number < 100; number++) await add(Contact, { name: `Other ${number}`, customer: 2 });
    await draft();
    const page = await open('/invoices/1/edit');
    const contact = page.getByRole('combobox', { name: 'Contact' });
    await contact.click();
    await page.getByRole('option', { name: 'Nora' }).waitFor();
    expect(await page.getByRole('listbox').getByRole('option').allInnerTexts()).toEqual(['Nora']);
    await page.getByRole('option', { name: 'Nora' }).click();
    await at(page, 'customer').selectOption('South');
    await eventually(async () => expect(await contact.inputValue()).toBe(''));

    await page.locator('[data-rows] summary').click();
    await at(page, '_cells.lines').fill('Saw\t2\nNail\t10\t1');
    await at(page, '_paste').click();
    await shows(page, 'total', '67.98');
    expect(await inspect(page, 'reactions-page')).toEqual([]);
  });

  it('copies a related record, narrows a list of boxes by it, and shows a cell of a new row', async () => {
    const page = await open('/visits/new');
    await at(page, 'host').selectOption('Nora');
    await page.getByRole('checkbox', { name: 'Nora' }).check();
    await at(page, 'host').selectOption('Sam');
    await page.getByRole('checkbox', { name: 'Sam' }).waitFor();
    expect([await at(page, 'payer').inputValue(), await page.getByRole('checkbox').count()]).toEqual([
      '2',
      1,
    ]);

    page.on('dialog', (question) => void question.accept());
    await page.goto('/quote');
    await at(page, 'abroad').check();
    await button(page, 'Add leg').click();
    await at(page, 'legs[1].country').fill('Peru');
    await shows(page, 'total', '9.50');
  });

  it('lets no late or reordered answer overwrite typing, or move the focus or the caret', async () => {
    await draft();
    const page = await open('/invoices/1/edit');
    const answers = await holdAnswers(page);
    const [price, notes] = [at(page, 'lines[0].unitPrice'), at(page, 'notes')];

    const refill = await answers.after(() => at(page, 'lines[0].product').selectOption('Nail'));
    const seven = await answers.after(() => price.fill('7'));
    await notes.fill('ac');
    await notes.press('ArrowLeft');
    const last = await answers.after(() => page.keyboard.type('b'), 'notes=abc');
    await last();
    await shows(page, 'total', '7.00');
    await seven();
    await refill();
    await page.keyboard.type('!');

    expect([await price.inputValue(), await notes.inputValue(), await at(page, 'total').innerText()]).toEqual(
      ['7', 'ab!c', '7.00'],
    );
  });

  it('fills a deleted price only once it is left, and leaves an open select open', async () => {
    await draft();
    const page = await open('/invoices/1/edit');
    const price = at(page, 'lines[0].unitPrice');
    await price.fill('');
    await shows(page, 'total', '19.99');
    expect(await price.inputValue()).toBe('');
    await price.blur();
    await eventually(async () => expect(await price.inputValue()).toBe('19.990'));

    const answers = await holdAnswers(page);
    const narrow = await answers.after(() => at(page, 'customer').selectOption('South'));
    await at(page, 'contact').click();
    await Promise.all([page.waitForEvent('requestfinished'), narrow()]);
    expect(await page.locator('select:open').getAttribute('name')).toBe('contact');
    await page.keyboard.press('Escape');
    await at(page, 'contact').getByText('Sam').waitFor({ state: 'attached' });
    expect(await focusedOn(page)).toContain('Contact');
  });

  it('saves what is right while an answer is awaited, or has failed', async () => {
    await draft({ delivery: 'ship', address: 'Quay 1' });
    const page = await open('/invoices/1/edit');
    await holdAnswers(page);
    await at(page, 'address').fill('');
    await at(page, 'delivery').selectOption('collect');
    await at(page, 'lines[0].product').selectOption('Nail');
    await button(page, 'Save').click();
    await saved(page);
    expect(await stored()).toMatchObject({ address: null, total: '0.34' });

    await page.goto('/invoices/1/edit');
    await page.route('**/edit', (route) =>
      route.request().postData()?.startsWith('_react') ? route.abort() : route.continue(),
    );
    await at(page, 'lines[0].quantity').fill('200');
    await page.getByRole('alert').getByText('could not be reached').waitFor();
    await page.keyboard.press('Enter');
    await saved(page);
    expect((await stored()).total).toBe('67.00');
  });

  it("shows a simple rule's error on leaving the field, and clears it as it is mended", async () => {
    const page = await open('/customers/new');
    await at(page, 'name').focus();
    await page.keyboard.press('Tab');
    await page.getByRole('alert').getByText('Name is required.').waitFor();
    await page.keyboard.type('north');
    await at(page, 'name').fill('West');
    await page.getByRole('alert').getByText('Email must be').waitFor();
    await page.getByText('Name is required.').waitFor({ state: 'detached' });
    expect(await inspect(page, 'reactions-errors')).toEqual([]);

    await at(page, 'email').fill('west@example.com');
    await page.getByRole('alert').waitFor({ state: 'detached' });
    expect([await focusedOn(page), await page.locator('[aria-invalid]').count()]).toEqual([
      expect.stringContaining('Email'),
      0,
    ]);
  });

  it('recalculates by a button without a script, where Enter still saves', async () => {
    const page = await open('/invoices/new', { javaScriptEnabled: false });
    await at(page, 'customer').selectOption('North');
    await at(page, 'delivery').selectOption('ship');
    await at(page, 'lines[0].product').selectOption('Saw');
    await button(page, 'Recalculate').click();
    await shows(page, 'total', '19.99');
    expect(await app.count(Invoice)).toBe(0);

    await at(page, 'contact').selectOption('Nora');
    await at(page, 'issued').fill('2026-03-01');
    await at(page, 'address').fill('Quay 1');
    await page.keyboard.press('Enter');
    await saved(page);
    expect(await stored()).toMatchObject({ total: '19.99', address: 'Quay 1', contact: { name: 'Nora' } });
  });
});
