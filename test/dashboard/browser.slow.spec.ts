import type { Page } from 'playwright-core';
import { DataSource } from 'typeorm';
import { focusedOn, useChromium } from '../browser/chromium.js';
import { inspect } from '../browser/inspect.js';
import { describeWith } from '../support/needs.js';
import { serve } from '../support/site.js';
import { examples } from './charts.js';
import { addSales, plan, shop } from './shop.js';

/** The titles of the charts in which a label touches the next, sticks out of its card, or is missing. */
const CROWDED = `[...document.querySelectorAll('.chart:has(.chart-labels)')].filter((chart) => {
  const card = chart.parentElement.getBoundingClientRect();
  const boxes = [...chart.querySelectorAll('p.chart-label')].map((each) => each.getBoundingClientRect()).filter((box) => box.width);
  return !boxes.length || boxes.some((box, at) => box.left < (boxes[at - 1]?.right ?? card.left) || box.right > card.right);
}).map((chart) => chart.querySelector('figcaption').textContent)`;

describeWith(['chromium'], 'In a browser', () => {
  const site = serve(plan);
  const newPage = useChromium({
    get url() {
      return `http://127.0.0.1:${site.port}`;
    },
  });
  beforeAll(() => addSales(site.app.get(DataSource)));

  async function open(path: string, options = {}) {
    const user = JSON.stringify({ id: 1, name: 'boss', roles: ['Boss'] });
    const page = await newPage({ extraHTTPHeaders: { 'x-user': user }, ...options });
    await page.goto(path);
    return page;
  }
  const tipsOn = (page: Page) => page.locator('.chart-tip:visible').allInnerTexts();

  it("a chart's labels fit at every width", async () => {
    shop.charts = examples;
    const page = await open('/shop/board/charts');

    for (const width of [280, 320, 375, 440, 560, 700, 860, 1100]) {
      await page.setViewportSize({ width, height: 800 });
      const overflow = await page.evaluate<number>('document.documentElement.scrollWidth - innerWidth');
      expect([width, await page.evaluate(CROWDED), overflow > 0]).toEqual([width, [], false]);
    }
  });

  it('a chart shows a value at the focus, at a hover and at a tap, without script', async () => {
    shop.charts = examples.slice(0, 1);
    const page = await open('/shop/board/charts', { javaScriptEnabled: false });
    const phone = await open('/shop/board/charts', { hasTouch: true, isMobile: true });

    await page.locator('.chart-band').first().focus();
    await page.keyboard.press('Tab');
    expect(await tipsOn(page)).toEqual([
      `Jul 2025\n€${examples[0].series[0].values[1]?.toLocaleString('en-US')}`,
    ]);
    await page.locator('.chart-band').last().hover();
    expect(await tipsOn(page)).toEqual([expect.stringMatching(/^May 2026/)]);
    await page.locator('.chart-band').last().click();
    await page.waitForURL('**/one?month=11');
    await phone.locator('.chart-band').nth(1).tap();
    expect(await tipsOn(phone)).toEqual([expect.stringMatching(/^Jul 2025/)]);
  });

  it('a dashboard is arranged by keyboard, without script', async () => {
    const page = await open('/shop/board', { javaScriptEnabled: false });

    await page.getByRole('link', { name: 'Arrange' }).click();
    await page.getByRole('button', { name: 'Hide: Clients' }).click();
    await page.getByRole('button', { name: 'Move later: Sales' }).click();
    await page.locator('[name=later][value=sales]:focus').waitFor();
    expect(await focusedOn(page)).toContain('Move later: Sales');
    await Promise.all([page.waitForEvent('load'), page.keyboard.press('Enter')]);
    await page.getByRole('link', { name: 'Done' }).click();

    await page.locator('.dashboard').waitFor();
    expect(await page.locator('.tile.small h2').allInnerTexts()).toEqual([
      'Rung up',
      'Margin',
      'Sales',
      'Mine',
    ]);
  });

  it('its pages pass the checks', async () => {
    shop.rate = () => Promise.reject(new Error('No rate today.'));
    const page = await open('/shop/board');
    await page.getByText('Show as a table').last().click();
    const faults = await inspect(page, 'dashboard');
    await page.goto('/shop/board/arrange');

    expect([...faults, ...(await inspect(page, 'arrange'))]).toEqual([]);
  });
});
