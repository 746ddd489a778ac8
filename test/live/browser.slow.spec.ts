import type { Page } from 'playwright-core';
import { Accounts, runTransition } from 'purlin';
import { testApp } from 'purlin/testing';
import { Order } from '../../areas/sales/models/order.js';
import { AppModule } from '../../src/app.module.js';
import { focusedOn, useChromium } from '../browser/chromium.js';
import { inspect } from '../browser/inspect.js';
import { addManager, button, link, signIn } from '../browser/sample.js';
import { describeWith, isThorough } from '../support/needs.js';

describeWith(['chromium'], "The sample's live pages in a browser", () => {
  const app = testApp(AppModule);
  const newPage = useChromium(app);
  const orders = app.factory(Order, { status: 'draft', delivery: 'customer' });
  const change = async (order: Order, changes: Partial<Order>) =>
    app.repository(Order).update((await app.reload(order))!, changes);
  const note = (page: Page) => page.locator('.live-note');

  it('refreshes a list around what the user is doing, warns a form, and ends with the sign-in', async () => {
    const manager = await addManager(app);
    const [first, second, third] = await orders.createMany(3, { reference: (n) => `Job ${n}` });
    const page = await newPage({ viewport: { width: 1280, height: 420 } });
    await signIn(page, '/sales/orders');
    await page.goto('/sales/orders?columns=number&columns=reference&columns=status');
    const tick = page.locator(`td.tick input[value="${first.id}"]`);
    const cell = (text: string) => page.locator('td', { hasText: text });

    await page.locator('.grid-search input').fill('half a wor');
    await tick.check();
    await page.evaluate('scrollTo(0, 60)');
    await change(second, { reference: 'Roof' });
    await cell('Roof').waitFor();
    expect([await tick.isChecked(), await focusedOn(page), await page.evaluate('scrollY')]).toEqual([
      true,
      expect.stringContaining('Select Order #1'),
      60,
    ]);
    expect(await page.locator('.grid-search input').inputValue()).toBe('half a wor');
    expect(await page.locator('[aria-live=polite]').textContent()).toBe('This page has been updated.');
    expect(await button(page, 'Confirm').isEnabled()).toBe(true);

    await page.getByText('Columns', { exact: true }).click();
    await change(second, { reference: 'Cellar' });
    await cell('Cellar').waitFor();
    expect(await page.locator('.grid-menu[open]').count()).toBe(1);
    await page.keyboard.press('Escape');

    await cell('Job 3').click();
    await page.locator('.cell-editor input:focus').waitFor();
    await page.keyboard.type('Ga');
    await orders.create({ reference: 'Porch' });
    await cell('Porch').waitFor();
    await page.keyboard.type('te\n');
    await page.locator('.cell-editor').waitFor({ state: 'detached' });
    expect((await app.reload(third))?.reference).toBe('Gate');

    await page.goto('/');
    const tile = page.locator('#tile-orders-to-confirm');
    const others = await page.locator('.tile').count();
    await tile.getByRole('link').first().focus();
    await orders.create();
    await tile.locator('h2 .badge', { hasText: '5' }).waitFor();
    expect([await page.locator('.tile').count(), await focusedOn(page)]).toEqual([
      others,
      expect.stringContaining('View all'),
    ]);

    // In a dialog, the user's own save is no news, and another's is.
    await page.goto(`/sales/orders/${first.id}`);
    await page.evaluate(
      `window.notes = 0; new MutationObserver(() => (notes += document.querySelectorAll('.live-note').length)).observe(document.body, { childList: true, subtree: true })`,
    );
    await page.route('**/edit', async (route) => {
      const response = await route.fetch({ maxRedirects: 0 });
      if (route.request().method() === 'POST') await new Promise((resolve) => setTimeout(resolve, 1200));
      await route.fulfill({ response });
    });
    await link(page, 'Edit').click();
    await page.getByLabel('Their reference').fill('Mine');
    await button(page, 'Save').click();
    await page.locator('dd', { hasText: 'Mine' }).waitFor();
    expect(await page.evaluate('notes')).toBe(0);
    await page.unrouteAll({ behavior: 'wait' });
    await link(page, 'Edit').click();
    await page.getByLabel('Their reference').fill('Typed');
    await change(first, { notes: 'By a colleague' });
    await note(page).getByText('Someone has saved this order since you opened the form.').waitFor();
    expect([await page.getByLabel('Their reference').inputValue(), await focusedOn(page)]).toEqual([
      'Typed',
      expect.stringContaining('Their reference'),
    ]);
    await page.locator('form[data-asking]').waitFor({ state: 'detached' });
    expect(await inspect(page, 'live-form')).toEqual([]);
    await link(page.locator('dialog'), 'Cancel').click();
    await page.locator('dd', { hasText: 'By a colleague' }).waitFor();

    // The content security policy lets a page open the gateway.
    await page.locator('summary', { hasText: 'History' }).click();
    await page.evaluate(`{
      window.socket = new WebSocket('/sales/order-status');
      window.statuses = [];
      socket.onopen = () => socket.send(JSON.stringify({ event: 'follow', data: ${first.id} }));
      socket.onmessage = ({ data }) => statuses.push(JSON.parse(data).data.status);
    }`);
    await page.waitForFunction(() => (globalThis as { statuses?: string[] }).statuses?.length);
    await runTransition(app.repository(Order), (await app.reload(first))!, 'confirm');
    await link(page, 'Mark as shipped').waitFor();
    expect(await page.title()).toContain('SO-0001');
    expect([await page.evaluate('statuses'), await page.locator('details.page-panel[open]').count()]).toEqual(
      [['draft', 'confirmed'], 1],
    );

    await app.get(Accounts).signOutEverywhere(manager);
    await note(page).getByText('Your sign-in has ended').waitFor();
    expect(await inspect(page, 'live-signed-out')).toEqual([]);
  });

  if (!isThorough) return;

  it('leaves a browser connections for its pages, however many are live', async () => {
    await addManager(app);
    const order = await orders.create();
    const first = await newPage();
    await signIn(first, `/sales/orders/${order.id}`);
    const pages = [first];
    while (pages.length < 7) {
      pages.push(await first.context().newPage());
      const connected = pages.at(-1)!.waitForResponse('**/_purlin/live?*');
      await pages.at(-1)!.goto(first.url());
      await connected;
    }
    await change(order, { notes: 'Seen everywhere' });
    for (const page of pages.slice(-3)) await page.getByText('Seen everywhere').first().waitFor();
    await first.evaluate("dispatchEvent(new Event('focus'))");
    await first.getByText('Seen everywhere').first().waitFor();
  });
});
