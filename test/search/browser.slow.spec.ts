import type { Page } from 'playwright-core';
import { DataSource } from 'typeorm';
import { focusedOn, useChromium } from '../browser/chromium.js';
import { inspect } from '../browser/inspect.js';
import { describeWith } from '../support/needs.js';
import { Gate, serve, withSite } from '../support/site.js';
import { memos, office } from './office.js';

describeWith(['chromium'], 'In a browser', () => {
  const site = serve(office);
  const newPage = useChromium({
    get url() {
      return `http://127.0.0.1:${site.port}`;
    },
  });
  const usual = { ...memos };
  afterEach(() => void Object.assign(memos, usual));

  async function open(path: string, options = {}) {
    const user = JSON.stringify({ id: 1, name: 'ada', roles: ['Clerk'] });
    const page = await newPage({ extraHTTPHeaders: { 'x-user': user }, ...options });
    await page.goto(path);
    return page;
  }
  const press = async (page: Page, ...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };

  describe('the search box', () => {
    it('is reached, used and left by keyboard', async () => {
      const page = await open('/office/orders');
      await press(page, '/');
      await page.keyboard.type('jose');
      await page.getByRole('option', { name: 'Call Jose' }).waitFor();
      expect(await inspect(page, 'search-suggestions')).toEqual([]);
      await press(page, 'ArrowDown', 'ArrowDown', 'ArrowDown', 'Enter');
      await page.waitForURL('**/office/orders/1');

      await page.waitForSelector('.top-search [role=combobox]');
      await press(page, 'Control+k');
      await page.keyboard.type('jose');
      await press(page, 'Enter');
      await page.waitForURL('**/_search?q=jose');
      expect(await inspect(page, 'search-results')).toEqual([]);
    });

    it('never shows a late answer in place of a newer one', async () => {
      const gate = new Gate();
      memos.query = async (query) => (query.q === 'jose' && (await gate.pass()), query);
      const page = await open('/office/orders');
      const box = page.getByRole('combobox', { name: 'Find any record' });
      await box.fill('jose');
      await gate.reachedBy(1);
      await box.fill('york');
      await page.getByRole('option', { name: 'Bob Jones' }).waitFor();
      gate.open();
      await page.evaluate("fetch('/_search?q=jose').then((answer) => answer.text())");
      expect(await page.getByRole('option').allInnerTexts()).toEqual(['Bob Jones', 'All matches (1)']);
    });
  });

  describe('the rich text editor', () => {
    const sql = (text: string, ...values: string[]) => site.app.get(DataSource).query(text, values);
    const stored = async () => (await sql('SELECT terms FROM orders WHERE id = 1'))[0].terms;
    const editor = (page: Page) => page.getByRole('textbox', { name: 'Terms' });
    const value = (page: Page) => page.locator('textarea[name=terms]').inputValue();
    const tool = (page: Page, name: string) =>
      page.getByRole('toolbar').first().getByRole('button', { name, exact: true });
    const save = async (page: Page) => {
      await page.getByRole('button', { name: 'Save' }).click();
      await page.getByText('Saved.').waitFor();
    };
    async function edit(terms: string) {
      await sql('UPDATE orders SET terms = ? WHERE id = 1', terms);
      const page = await open('/office/orders/1/edit');
      await page.getByRole('toolbar').first().waitFor();
      return page;
    }

    it('formats by toolbar and keyboard, and tells the form', async () => {
      const page = await edit('');
      await page.evaluate(
        "heard = new Set(); document.addEventListener('input', ({ target }) => heard.add(target.name))",
      );
      await page.locator('label', { hasText: 'Terms' }).click();
      await page.keyboard.type('Pay/ship');
      await press(page, 'Shift+Tab', 'ArrowRight', 'ArrowRight');
      expect(await focusedOn(page)).toBe('button "Heading"');
      await press(page, 'Enter', 'Enter', 'Control+b');
      await page.keyboard.type('Now');
      await press(page, 'Control+b', 'Enter');
      await tool(page, 'Bulleted list').click();
      await page.keyboard.type('Bank');
      await press(page, 'Shift+Home', 'Control+k');
      await page.keyboard.type('javascript:alert(1)');
      await press(page, 'Enter', 'Control+a');
      await page.keyboard.type('example.com/pay');
      expect(await inspect(page, 'rich-text-link')).toEqual([]);
      await press(page, 'Enter', 'End', 'Enter', 'Enter');
      await tool(page, 'Quote').click();
      await tool(page, 'Italic').click();
      await page.keyboard.type('Thanks');
      expect(await tool(page, 'Quote').getAttribute('aria-pressed')).toBe('true');
      expect(await inspect(page, 'rich-text')).toEqual([]);
      expect(await page.evaluate('[...heard]')).toEqual(['terms']);
      await save(page);
      expect(await stored()).toBe(
        '<h2>Pay/ship</h2><p><strong>Now</strong></p><ul><li><a href="https://example.com/pay">Bank</a></li></ul>' +
          '<blockquote><p><em>Thanks</em></p></blockquote>',
      );
    });

    it('keeps a value to the byte through focus, the view of its source, and a change that is undone', async () => {
      const terms = "\n<P>Caf&eacute;  <B>one</B><br/>two\r\n<a href='/x'>x</a></p>  loose";
      const page = await edit(terms);
      await editor(page).click();
      await tool(page, 'HTML source').click();
      await tool(page, 'HTML source').click();
      await page.keyboard.type('x');
      expect(await value(page)).toContain('<strong>one</strong><br>two');
      await tool(page, 'Undo').click();
      await save(page);
      expect(await stored()).toBe(terms);
    });

    it.each([
      '<p class="lead">Some long text</p>',
      '<p style="color: red">Some text</p>',
      '<!-- note --><p>Some text</p>',
      '<p>A <mark>marked</mark> text</p>',
      '<style>p {}</style><p>Text</p>',
    ])('shows the source of %s, and warns before an edit would drop a part', async (terms) => {
      const page = await edit(terms);
      expect(await editor(page).inputValue()).toBe(terms);
      await page.getByText('so its source is shown').waitFor();
      await tool(page, 'HTML source').click();
      await page.getByText('that markup is removed').waitFor();
      expect(await value(page)).toBe(terms);
    });

    it('cleans what is pasted', async () => {
      const page = await edit('');
      const pasted =
        '<meta charset="utf-8"><style>p { color: red }</style><b style="font-weight:normal"><p class="x" onclick="alert(1)">' +
        '<span style="font-weight:700;color:red">Big</span> <a href="javascript:alert(1)">deal</a><script>alert(1)</script></p></b>';
      await editor(page).focus();
      await page.evaluate(`{
        const clipboardData = new DataTransfer();
        clipboardData.setData('text/html', ${JSON.stringify(pasted)});
        document.activeElement.dispatchEvent(new ClipboardEvent('paste', { clipboardData, cancelable: true }));
      }`);
      await editor(page).getByText('deal').waitFor();
      expect(await value(page)).toBe('<p><strong>Big</strong> <a>deal</a></p>');
    });

    it('holds the form back for a text that is missing, too short or too long', async () => {
      const page = await edit('<p>Some long text</p>');
      const refusal = async (text: string) => {
        await editor(page).click();
        await press(page, 'Control+a', 'Backspace');
        await page.keyboard.insertText(text);
        await page.getByRole('button', { name: 'Save' }).click();
        expect(await focusedOn(page)).toMatch(/^textbox "Terms"/);
        return page.locator('.rich-error').first().innerText();
      };
      expect(await refusal(' ')).toMatch(/fill (out|in) this field/);
      expect(await refusal('Hi')).toBe('With its markup, this has 9 characters. It needs at least 12.');
      expect(await refusal('x'.repeat(400))).toBe(
        'With its markup, this has 407 characters. It can have at most 400.',
      );
      await tool(page, 'HTML source').click();
      expect(await inspect(page, 'rich-text-source')).toEqual([]);
      await editor(page).fill('<p>From the source</p>');
      await save(page);
      expect(await stored()).toBe('<p>From the source</p>');
    });

    it('is loaded only for a form, and works in a dialog and in a new row', async () => {
      await sql("UPDATE orders SET terms = '<p>Thirty days</p>'");
      const page = await open('/office/orders/1');
      const loaded = "performance.getEntriesByType('resource').some(({ name }) => name.includes('squire'))";
      expect(await page.evaluate(loaded)).toBe(false);
      await page.getByRole('link', { name: 'Edit' }).click();
      await page.getByRole('toolbar').first().waitFor();
      await page.locator('button[name=_add]').click();
      await page.locator('tbody .rich-surface:focus').waitFor();
      await page.keyboard.type('No returns');
      expect(await inspect(page, 'rich-text-dialog')).toEqual([]);
      await save(page);
      expect(await sql('SELECT wording FROM clauses')).toEqual([{ wording: '<p>No returns</p>' }]);
      await sql('DELETE FROM clauses');
    });

    it('is one file in production, and a plain text area without a script', async () => {
      await withSite({ ...office, settings: { NODE_ENV: 'production' } }, async ({ port }) => {
        const url = `http://127.0.0.1:${port}/office/orders/1/edit`;
        const page = await open(url);
        await page.locator('.rich-surface').getByText('Thirty days').waitFor();
        const scripts =
          "performance.getEntriesByType('resource').map(({ name }) => /\\w+\\.js/.exec(name)?.[0]).filter(Boolean)";
        expect(await page.evaluate(scripts)).toEqual(['purlin.js', 'editor.js']);
        const plain = await open(url, { javaScriptEnabled: false });
        expect([await editor(plain).inputValue(), await plain.getByRole('toolbar').count()]).toEqual([
          '<p>Thirty days</p>',
          0,
        ]);
      });
    });
  });
});
