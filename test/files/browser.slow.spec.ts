import { UserSource } from 'purlin';
import { testApp } from 'purlin/testing';
import { useChromium } from '../browser/chromium.js';
import { inspect } from '../browser/inspect.js';
import { describeWith } from '../support/needs.js';
import { AppModule, root } from './app/app.module.js';
import { pdf } from './samples.js';

describeWith(['chromium'], 'Files and history in a browser', () => {
  const userOf = () => ({ id: 7, name: 'Ada', roles: ['Clerk'] });
  const app = testApp(AppModule, { root, providers: [{ provide: UserSource, useValue: { userOf } }] });
  const newPage = useChromium(app);

  it.each([true, false])(
    'keep an upload through an error, and show it (JavaScript: %s)',
    async (javaScriptEnabled) => {
      const page = await newPage({ javaScriptEnabled });
      const save = () => page.getByRole('button', { name: 'Save' }).click();
      const check = async (name: string) =>
        javaScriptEnabled && expect(await inspect(page, name)).toEqual([]);
      await page.goto('/office/papers/new');
      const buffer = await page.screenshot({ clip: { x: 0, y: 0, width: 400, height: 300 } });

      await page.getByLabel('Title').fill('<b>');
      await page.getByLabel('Photo').setInputFiles({ name: 'site "A".png', mimeType: 'image/png', buffer });
      await page
        .getByLabel('Contract')
        .setInputFiles({ name: 'lease.pdf', mimeType: 'application/pdf', buffer: pdf() });
      await page.getByLabel('Caption').fill('Front');
      await save();
      await page.locator('.error-summary').waitFor();
      await page.getByLabel('Title').fill('Lease');
      await save();

      const picture = page.getByRole('img', { name: 'site "A".png' });
      expect(await (await page.request.get((await picture.getAttribute('src'))!)).body()).toEqual(buffer);
      const [download] = await Promise.all([
        page.waitForEvent('download'),
        page.getByRole('link', { name: 'lease.pdf' }).click(),
      ]);
      expect(download.suggestedFilename()).toBe('lease.pdf');
      await check('file-details');
      await page.goto('/office/papers/1/edit');
      await check('file-edit');
      await page.locator('.field-image').getByLabel('Remove').check();
      await save();
      await page.locator('#history').getByText('Changed by Ada').waitFor();
      expect(await picture.count()).toBe(0);
      await page.waitForLoadState('networkidle');
    },
    180_000,
  );
});
