import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../src/support/package-root.js';
import { useChromium } from '../browser/chromium.js';
import { GeneratedApp, succeeded, type RunningApp } from '../support/generated-app.js';
import { describeWith } from '../support/needs.js';

const PASSWORD = 'a made-up pass phrase';
const tutorial = readFileSync(join(packageRoot, 'docs/tutorial.md'), 'utf8');

/** Carries out a block of the tutorial as its reader would. */
function follow(app: GeneratedApp, language: string, lines: string[]) {
  const [first, ...rest] = lines;
  const side = (left: string) =>
    rest
      .filter((line) => line[0] !== left)
      .map((line) => line.slice(1))
      .join('\n');
  if (language === 'ts') return app.write({ [first.replace('// ', '')]: `${rest.join('\n')}\n` });
  if (language === 'diff') return app.edit(first.replace('--- ', ''), side('+'), side('-'));
  for (const line of lines) {
    succeeded(
      line === 'npm test'
        ? app.script('test')
        : app.purlin(line.replace('npx purlin ', ''), { input: PASSWORD }),
    );
  }
}

describeWith(['chromium'], 'The tutorial', () => {
  let app: GeneratedApp;
  let server: RunningApp;
  const newPage = useChromium({
    get url() {
      return server.url;
    },
  });
  afterAll(async () => {
    await server?.stop();
    app?.remove();
  });

  it('leads to an order app with sign-in', async () => {
    const [making, ...blocks] = tutorial.matchAll(/^```(\w+)\n(.*?)\n```/gms);
    expect(making[2]).toBe('npx purlin new office\ncd office');
    app = GeneratedApp.create();
    for (const [, language, text] of blocks) follow(app, language, text.split('\n'));
    server = await app.serve();

    const page = await newPage({ javaScriptEnabled: false });
    const press = (name: string) => page.getByRole('button', { name, exact: true }).click();
    await page.goto('/sales/customers');
    await page.getByLabel('Email').fill('you@example.com');
    await page.getByLabel('Password').fill(PASSWORD);
    await press('Sign in');
    expect(await page.locator('h1').innerText()).toBe('Our customers');

    await page.getByRole('link', { name: 'New customer' }).click();
    await page.getByLabel('Name').fill('Made-up Ltd');
    await page.getByLabel('Phone').fill('555 0100');
    await press('Create');
    await page.goto('/sales/orders/new');
    await page.getByLabel('Customer').selectOption('Made-up Ltd');
    await page.getByLabel('Product').selectOption('5');
    await page.getByLabel('Price').fill('0.35');
    await page.getByLabel('Quantity').fill('3');
    await press('Create');
    expect(await page.locator('main').textContent()).toMatch(
      /Order created[^]*Made-up Ltd[^]*1\.05[^]*you@example\.com/,
    );

    await page.getByRole('link', { name: 'Confirm' }).click();
    await press('Confirm');
    expect(await page.locator('h1').innerText()).toContain('SO-0001');
    expect(await page.getByRole('link', { name: 'Edit' }).count()).toBe(0);
    await page.getByRole('link', { name: 'Made-up Ltd' }).first().click();
    expect(await page.locator('main').innerText()).toMatch(/On order\s+1\.05/i);
  }, 400_000);
});
