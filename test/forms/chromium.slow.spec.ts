import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Page } from 'playwright-core';
import { focusedOn, useChromium } from '../browser/chromium.js';
import { inspect } from '../browser/inspect.js';
import { button, link } from '../browser/sample.js';
import { describeWith } from '../support/needs.js';
import { Folder, Invoice } from './app/models.js';
import { useDesk } from './desk.js';

describeWith(['chromium'], 'Forms in Chromium', () => {
  const { app, stored } = useDesk();
  const newPage = useChromium(app);
  const signIn = (page: Page, value = 'ada') =>
    page.context().addCookies([{ name: 'who', value, url: app.url }]);
  const row = (page: Page, index: number) => page.locator('.rows tbody tr').nth(index);
  const cells = (page: Page, label: string) =>
    page
      .locator('.rows')
      .getByLabel(label, { exact: true })
      .evaluateAll((all: HTMLInputElement[]) => all.map(({ value }) => value));
  const saved = (page: Page) => page.waitForURL(/\/\d+$/);

  async function open(path: string, options = {}) {
    const page = await newPage({ permissions: ['clipboard-read', 'clipboard-write'], ...options });
    await signIn(page);
    await page.goto(`/desk/${path}`);
    return page;
  }

  async function paste(page: Page, text: string) {
    await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
    await page.keyboard.press('ControlOrMeta+v');
    await page.getByText('Rows added').waitFor();
  }

  async function tabTo(page: Page, name: string) {
    for (let presses = 0; presses < 12; presses++) {
      await page.keyboard.press('Tab');
      if ((await page.evaluate(() => document.activeElement!.textContent!.trim())).endsWith(name)) return;
    }
    throw new Error(`Tab never reached ${name}.`);
  }

  it('takes a ten-line invoice for a new customer by keyboard alone, with no pause for a look-up', async () => {
    const page = await open('invoices/new');
    const { keyboard } = page;
    await page.locator('select[name=customer]:focus').waitFor();

    await tabTo(page, 'New customer');
    await keyboard.press('Enter');
    await page.locator('dialog [name=name]:focus').waitFor();
    await keyboard.type('Birch\n');
    await page.locator('select:focus:has(:checked:text-is("Birch"))').waitFor();
    await tabTo(page, 'New customer');
    await keyboard.press('Tab');
    for (let line = 1; line <= 10; line++) {
      // "Plank 1" is also the start of other names, and "P-2" of other codes.
      await keyboard.insertText(line % 2 ? `Plank ${line}` : `p-${line}`);
      await keyboard.press('Tab');
      await keyboard.type(String(line));
      if (line === 10) break;
      await tabTo(page, 'Add line');
      await keyboard.press('Enter');
    }
    await keyboard.press('Enter');

    await saved(page);
    expect(await stored()).toEqual([
      ['Birch', ...Array.from({ length: 10 }, (_, n) => `${n + 1} Plank ${n + 1}`)],
    ]);
  });

  it('waits for a look-up that was left before it saves, and chooses nothing that is in doubt', async () => {
    const page = await open('invoices/new');
    const product = row(page, 0).getByLabel('Product', { exact: true });
    let answer = () => {};
    const held = new Promise<void>((resume) => (answer = resume));
    await page.getByLabel('Customer', { exact: true }).selectOption('Acme');

    await product.fill('Plank');
    await Promise.all([
      page.waitForResponse((each) => /_lookup/.test(each.request().postData() ?? '')),
      product.press('Tab'),
    ]);
    await page.locator('[role=combobox]:invalid').waitFor();
    await page.route('**/new', async (route) => (await held, route.continue()));
    await product.fill('P-77');
    await product.press('Tab');
    await page.keyboard.press('Enter');
    answer();

    await saved(page);
    expect(await stored()).toEqual([['Acme', '1 Plank 77']]);
  });

  it("creates records from a row's look-up and from a dialog within a dialog, and chooses them", async () => {
    const page = await open('invoices');
    const top = page.getByRole('dialog').last();
    await link(page, 'New').click();
    await page.locator('dialog [name=customer]:focus').waitFor();

    await button(page, 'New customer').click();
    await top.getByLabel('Name').fill('Birch');
    await button(top, 'New customer').click();
    await page.locator('dialog').nth(2).getByLabel('Name').fill('Cedar');
    await page.keyboard.press('Enter');
    await page.locator('[name=referrer]:has(:checked:text-is("Cedar"))').waitFor();
    await button(top, 'Create').click();
    await page.locator('[name=customer]:has(:checked:text-is("Birch"))').waitFor();
    await row(page, 0).getByLabel('Product', { exact: true }).fill('Joist');
    await page.getByRole('option', { name: 'New product…' }).click();
    await top.getByLabel('Code').fill('P-1');
    await button(top, 'Create').click();
    await top.locator('[name=code][aria-invalid]:focus').waitFor();
    expect(await inspect(page, 'form-in-two-dialogs')).toEqual([]);
    await top.getByLabel('Code').fill('J-1');
    await button(top, 'Create').click();
    await page.locator('dialog').nth(1).waitFor({ state: 'detached' });
    await button(top, 'Create').click();

    await page.locator('dialog').waitFor({ state: 'detached' });
    expect(await stored()).toEqual([['Birch', '1 Joist']]);
  });

  it('makes rows of pasted cells, shows what it cannot read, and moves rows by keyboard', async () => {
    const page = await open('invoices/new');
    await page.getByLabel('Customer', { exact: true }).selectOption('Acme');
    await row(page, 0).getByLabel('Product', { exact: true }).focus();

    await paste(page, 'Plank 1\t1,200\t01/02/2024\nP-2\tsome\nplank 3\t3\n');
    expect([await cells(page, 'Product'), await cells(page, 'Quantity')]).toEqual([
      ['Plank 1', 'Plank 2', 'Plank 3'],
      ['1200', 'some', '3'],
    ]);
    expect(await focusedOn(page)).toBe('textbox "Quantity" [invalid]: some');
    await page.getByText('Paste from a spreadsheet').click();
    expect(await inspect(page, 'form-pasted')).toEqual([]);
    await row(page, 1).getByLabel('Quantity').fill('2');
    await button(row(page, 2), 'Move up').focus();
    for (let presses = 0; presses < 3; presses++) await page.keyboard.press('Enter');
    await button(page, 'Create').click();

    await saved(page);
    expect(await stored()).toEqual([['Acme', '3 Plank 3', '1200 Plank 1', '2 Plank 2']]);
  });

  it("makes a row for each chosen file, and chooses the record of a view's own dialog link", async () => {
    const page = await open('folders/new');
    const files = ['a.txt', 'b.txt', 'c.txt'].map((name) => ({
      name,
      mimeType: 'text/plain',
      buffer: Buffer.from(name),
    }));

    await page.getByLabel('Name').fill('Plans');
    await page.getByLabel('Add several at once').setInputFiles(files);
    await row(page, 1).getByLabel('Copies').fill('2');
    await link(page, 'Add a customer').click();
    await page.getByRole('dialog').getByLabel('Name').fill('Birch');
    await page.keyboard.press('Enter');
    await page.locator('[name=customer]:has(:checked:text-is("Birch"))').waitFor();
    await page.locator('[name=_new][value=referred]').click();
    await page.locator('dialog [name=referrer]:has(:checked:text-is("Birch"))').waitFor();
    await page.keyboard.type('Cedar\n');
    await page.locator('[name=referred]:has(:checked:text-is("Cedar"))').waitFor();
    expect(await inspect(page, 'form-files')).toEqual([]);
    await button(page, 'Create').click();

    await saved(page);
    const { attachments } = (await app.repository(Folder).find(1))!;
    expect(attachments.map(({ file, copies }) => `${copies} ${file.name}`)).toEqual([
      '1 a.txt',
      '2 b.txt',
      '1 c.txt',
    ]);
  });

  it('asks before a changed form is left, and gives it back on Back to the same user alone', async () => {
    const page = await open('invoices/new');
    const asked: string[] = [];
    page.on('dialog', (question) => void (asked.push(question.type()), question.accept()));
    const back = async () => {
      await page.goBack();
      await row(page, 2).waitFor();
      return [await cells(page, 'Product'), await cells(page, 'Quantity')];
    };
    const typed = [
      ['Plank 2', 'Plank 1', 'Plank 3'],
      ['5', '4', '6'],
    ];
    await page.getByLabel('Customer', { exact: true }).selectOption('Acme');
    await row(page, 0).getByLabel('Product', { exact: true }).focus();
    await paste(page, 'P-1\t4\nP-2\t5\nP-3\t6');
    await button(row(page, 0), 'Move down').click();

    await link(page, 'Cancel').click();
    await page.waitForURL('**/invoices');
    expect(await back()).toEqual(typed);
    await button(page, 'Create').click();
    await saved(page);
    expect(await back()).toEqual(typed);
    await button(page, 'Create').click();
    await saved(page);
    // It is the very form that was sent, so it is not saved twice.
    expect(await stored()).toEqual([['Acme', '5 Plank 2', '4 Plank 1', '6 Plank 3']]);
    expect(asked).toEqual(['beforeunload']);

    await signIn(page, 'ben');
    await page.goBack();
    await page.locator('[name=customer]:invalid').waitFor();
    expect([await cells(page, 'Quantity'), await page.evaluate('sessionStorage.length')]).toEqual([['1'], 0]);
  });

  it('shows an edit as it was saved after Back, with no value in the wrong row', async () => {
    const lines = [1, 2].map((product) => ({ product, quantity: String(product) }));
    await app.factory(Invoice).create({ customer: 1, lines } as never);
    const page = await open('invoices/1/edit');
    await row(page, 0).getByLabel('Quantity').fill('7');
    await button(row(page, 0), 'Move down').click();
    await button(page, 'Save').click();
    await saved(page);

    await page.goBack();
    await page.evaluate('new Promise((resume) => setTimeout(resume))');
    await button(page, 'Save').click();

    await saved(page);
    expect(await stored()).toEqual([['Acme', '2 Plank 2', '7 Plank 1']]);
  });

  it.each([true, false])(
    'keeps a form through a sign-in and a repeated hour (JavaScript: %s)',
    async (javaScriptEnabled) => {
      const page = await open('invoices/new', { javaScriptEnabled });
      await button(page, 'New customer').click();
      await page.getByLabel('Name').fill('Birch');
      await page.keyboard.press('Enter');
      await page.locator('[name=customer]:has(:checked:text-is("Birch"))').waitFor();
      await page.getByText('Paste from a spreadsheet').click();
      await page.getByLabel('Copied cells').fill('P-1\t4\nP-2\t5');
      await button(page, 'Make rows').click();
      await button(row(page, 1), 'Move up').click();
      await page.locator('.tab-strip').getByText('Sending').click();
      await page.getByLabel('Sent at').fill('2017-02-18T23:30');

      await page.context().clearCookies({ name: 'who' });
      await button(page, 'Create').click();
      await page.getByText('you will get back what you typed').waitFor();
      await signIn(page);
      await page.goto(new URL(page.url()).searchParams.get('returnUrl')!);
      await button(page, 'Create').click();
      await page
        .locator(javaScriptEnabled ? '[name=sentAt][aria-invalid]:focus' : '.error-summary:focus')
        .waitFor();
      if (javaScriptEnabled) expect(await inspect(page, 'form-repeated-hour')).toEqual([]);
      await page.getByLabel('After the clocks go back').check();
      await button(page, 'Create').click();

      await saved(page);
      expect(await stored()).toEqual([['Birch', '5 Plank 2', '4 Plank 1']]);
      expect((await app.repository(Invoice).find(1))!.sentAt).toEqual(new Date('2017-02-19T02:30Z'));
    },
  );

  it('follows a post to another site, from a page or a dialog, directly or by way of a page of its own', async () => {
    const other = createServer((_request, response) => response.end('Paying'));
    await new Promise<void>((resume) => other.listen(0, '127.0.0.1', resume));
    const direct = `http://127.0.0.1:${(other.address() as AddressInfo).port}/checkout?order=1&sum=2`;
    const onward = `/desk/onward?to=${encodeURIComponent(direct)}`;
    try {
      for (const [to, way] of [
        [direct, 'no script'],
        [onward, 'page'],
        [direct, 'dialog'],
        [onward, 'dialog'],
      ]) {
        const page = await open(`pay?to=${encodeURIComponent(to)}`, {
          javaScriptEnabled: way !== 'no script',
        });
        if (way === 'dialog') await link(page, 'In a dialog').click();
        await button(way === 'dialog' ? page.getByRole('dialog') : page, 'Pay').click();
        await page.getByText('Paying').waitFor();
        expect(page.url()).toBe(direct);
      }
    } finally {
      other.close().closeAllConnections();
    }
  });
});
