import { jest } from '@jest/globals';
import { launch, type Browser } from 'puppeteer-core';
import { describeWith, firefoxPath } from '../support/needs.js';
import { useDesk } from './desk.js';

// Playwright drives only its own build of Firefox. Puppeteer drives any, over WebDriver BiDi.
describeWith(['firefox'], 'The main flows in Firefox', () => {
  const { app, stored } = useDesk();
  let browser: Browser;

  jest.setTimeout(240_000);
  beforeAll(async () => {
    browser = await launch({ browser: 'firefox', executablePath: firefoxPath, timeout: 120_000 });
  });
  afterAll(() => browser.close());

  it('creates an invoice for a new customer, comes Back to it, and edits it in a dialog over the list', async () => {
    const page = await browser.newPage();
    const { keyboard } = page;
    const faults: unknown[] = [];
    page.on('pageerror', (error) => faults.push(error));
    const see = (selector: string) => page.waitForSelector(selector);
    const click = (selector: string) => page.locator(selector).click();
    const valuesOf = (selector: string) =>
      page.$$eval(selector, (all) => all.map((each) => (each as HTMLInputElement).value));
    await browser.setCookie({ name: 'who', value: 'ada', domain: new URL(app.url).hostname });

    await page.goto(`${app.url}/desk/invoices/new`);
    await see('[name=customer]:focus');
    await click('[name=_new][value=customer]');
    await see('dialog [name=name]:focus');
    await keyboard.type('Birch\n');
    await see('[name=customer]:focus:valid');
    await click('.rows [role=combobox]');
    await keyboard.type('P-7');
    await keyboard.press('Tab');
    await keyboard.type('2');
    await click('[name=_add]');
    await keyboard.type('plank 88');
    await click('[role=option][aria-selected=true]');
    await click('.row-paste summary');
    await page.$eval('.row-paste textarea', (box) => (box.value = 'P-9\t1,000'));
    await click('[name=_paste]');
    await see('.rows tr:nth-child(3)');
    await click('[role=tab]:last-child');
    await page.waitForSelector('[name=sentAt]', { visible: true });
    await Promise.all([page.waitForNavigation(), click('.button.primary')]);
    expect(await stored()).toEqual([['Birch', '2 Plank 7', '1 Plank 88', '1000 Plank 9']]);

    await page.evaluate('setTimeout(() => history.back())');
    await see('.rows tr:nth-child(3)');
    expect(await valuesOf('.rows [role=combobox]')).toEqual(['Plank 7', 'Plank 88', 'Plank 9']);

    await page.goto(`${app.url}/desk/invoices?sort=id`);
    await click('a[data-dialog][href*="/1/edit"]');
    await click('dialog .rows tr:nth-child(3) [value$=up]');
    await click('dialog .rows tr:first-child .row-remove');
    await click('dialog .button.primary');
    await see('.notice');

    expect([await stored(), faults]).toEqual([[['Birch', '1000 Plank 9', '1 Plank 88']], []]);
  });
});
