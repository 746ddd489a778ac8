import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Module } from '@nestjs/common';
import { testApp } from 'purlin/testing';
import { filesUnder } from '../../generators/app/files.js';
import { checkApp } from '../../generators/check/check-app.js';
import { describeFinding, type Finding } from '../../generators/check/findings.js';
import { helperRules } from '../../generators/check/views/helper-rules.js';
import * as helpers from '../../src/views/helpers/index.js';
import { PagesController } from './app/areas/shop/pages.controller.js';
import { AppModule, purlin, root, ShopArea } from './app/src/app.module.js';

const files = ['areas', 'src', 'views'].flatMap((folder) => filesUnder(root, folder));

/** A faulty line of the app ends in a comment: `! <the text at fault>: <part of the message>`, which may start with `warning: `. */
function faultsIn(file: string) {
  const lines = readFileSync(join(root, file), 'utf8').split('\n');
  return lines.flatMap((text, index) => {
    const [, culprit, warning, message] =
      /(?:\{#|\/\/) ! (.+?): (warning: )?(.*?)(?: #\})?$/.exec(text) ?? [];
    if (!culprit) return [];
    const column =
      text.search(new RegExp(`${/^\w/.test(culprit) ? '\\b' : ''}${culprit.replace(/\W/g, '\\$&')}`)) + 1;
    const isWarning = warning ? true : undefined;
    return { file, line: index + 1, column, isWarning, message: expect.stringContaining(message) };
  });
}

describe('purlin check', () => {
  let findings: Finding[];

  beforeAll(async () => {
    ({ findings } = await checkApp(root, AppModule));
  }, 180_000);

  it.each(files)('finds the faults of %s, and nothing else', (file) => {
    expect(findings.filter((finding) => finding.file === file)).toEqual(faultsIn(file));
  });

  it('finds nothing elsewhere', () => {
    expect(files.flatMap(faultsIn).length).toBeGreaterThan(60);
    expect(findings.filter(({ file }) => !files.includes(file)).map(describeFinding)).toEqual([]);
  });
});

it('Every view helper has a line in generators/check/views/helper-rules.ts, for what its arguments mean', () => {
  expect(Object.keys(helperRules).sort()).toEqual(Object.keys(helpers).sort());
});

describe('The view that purlin check must let pass', () => {
  @Module({ imports: [purlin, ShopArea] })
  class ShopOnly {}
  const app = testApp(ShopOnly, { root });

  it('renders', async () => {
    expect((await app.client().get(PagesController, 'sound')).$('main').text()).toContain('none! SAW');
  });
});
