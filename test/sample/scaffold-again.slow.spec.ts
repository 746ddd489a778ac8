import { cpSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageRoot } from '../../src/support/package-root.js';
import { GeneratedApp, succeeded } from '../support/generated-app.js';

const SAMPLE = [
  ...['.purlin', 'areas', 'migrations', 'src/app.module.ts', 'test/account', 'test/catalog', 'test/sales'],
  ...['tsconfig.json', '.prettierrc.json'],
];

// After a change to a template, run these two commands in the repository, and commit what they merge.
it('changes nothing when the sample is scaffolded again', () => {
  const copy = new GeneratedApp(realpathSync(mkdtempSync(join(tmpdir(), 'purlin-sample-'))));
  try {
    for (const path of SAMPLE) cpSync(join(packageRoot, path), copy.path(path), { recursive: true });
    copy.write({ 'package.json': JSON.stringify({ type: 'module', dependencies: { purlin: '*' } }) });
    const before = copy.snapshot();
    symlinkSync(join(packageRoot, 'node_modules'), copy.path('node_modules'));

    succeeded(copy.purlin('scaffold --all'));
    succeeded(copy.purlin('generate auth'));

    rmSync(copy.path('node_modules'));
    expect(copy.snapshot()).toEqual(before);
    expect(Object.keys(before)).toContain('.purlin/records/sales/Order.json');
  } finally {
    rmSync(copy.root, { recursive: true });
  }
}, 300_000);
