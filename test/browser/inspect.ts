import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { violationsOn } from './chromium.js';

const DESKTOP = { width: 1280, height: 800 };
const PHONE = { width: 375, height: 720 };

/** Set it to a folder to get a picture of each page in each look. */
const pictures = process.env.PURLIN_TEST_SCREENSHOTS;

/** Checks the page as it stands with axe, light and dark, and that it does not scroll sideways on a phone. */
export async function inspect(page: Page, name: string) {
  const faults: string[] = [];
  for (const [device, size] of Object.entries({ phone: PHONE, desktop: DESKTOP })) {
    await page.setViewportSize(size);
    for (const colorScheme of ['dark', 'light'] as const) {
      const look = `${name}-${device}-${colorScheme}`;
      await page.emulateMedia({ colorScheme });
      const fullPage = (await page.locator('dialog[open]').count()) === 0;
      if (pictures)
        await page.screenshot({ path: join(pictures, `${look}.png`), fullPage, caret: 'initial' });
      // Colours do not depend on the width, so each scheme and each width is checked once.
      if ((device === 'phone') === (colorScheme === 'dark'))
        faults.push(...(await violationsOn(page)).map((fault) => `${look}: ${fault}`));
    }
    const width = await page.evaluate<number>('document.documentElement.scrollWidth');
    if (width > size.width) faults.push(`${name}-${device}: ${width} pixels wide`);
  }
  return faults;
}
