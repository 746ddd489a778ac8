import { jest } from '@jest/globals';
import axe from 'axe-core';
import {
  chromium,
  type Browser,
  type BrowserContext,
  type BrowserContextOptions,
  type Page,
} from 'playwright-core';
import { chromiumPath } from '../support/needs.js';

const QUIET = ['--disable-background-networking', '--disable-component-update', '--disable-sync'];

/** One Chromium for a suite. A test fails when one of its pages has a script error or breaks the security policy. */
export function useChromium(app: { url: string }) {
  let browser: Browser;
  let contexts: BrowserContext[] = [];
  let faults: string[] = [];

  jest.setTimeout(240_000);
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: chromiumPath, args: QUIET });
  });
  afterEach(async () => {
    const seen = faults;
    await Promise.all(contexts.map((context) => context.close()));
    [contexts, faults] = [[], []];
    expect(seen).toEqual([]);
  });
  afterAll(() => browser.close());

  return async function newPage(options: BrowserContextOptions = {}) {
    const context = await browser.newContext({ baseURL: app.url, locale: 'en-US', ...options });
    contexts.push(context);
    context.setDefaultTimeout(20_000);
    context.on('weberror', (error) => faults.push(String(error.error().stack)));
    context.on('console', (message) => {
      if (message.type() === 'error' && !message.text().startsWith('Failed to load resource'))
        faults.push(message.text());
    });
    // Tests ask for 404s and 422s on purpose, but no asset may be missing.
    context.on('response', (response) => {
      if (response.status() >= 400 && response.url().includes('/assets/')) faults.push(response.url());
    });
    return context.newPage();
  };
}

export async function violationsOn(page: Page) {
  if (!(await page.evaluate('Boolean(window.axe)'))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>(
    "axe.run({ resultTypes: ['violations'], rules: { 'target-size': { enabled: true } } })",
  );
  return violations.flatMap(({ id, nodes }) =>
    nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
  );
}

/** The accessible name of what has the focus, or its text. */
export async function focusedOn(page: Page) {
  const snapshot = await page.locator(':focus').ariaSnapshot();
  return snapshot.split('\n')[0].replace(/^- '?|:$/g, '');
}
