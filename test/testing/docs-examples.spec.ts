import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../src/support/package-root.js';

// Each example is a test file. It is loaded from a folder as deep as the one that it names, so its imports hold.
const page = readFileSync(join(packageRoot, 'docs', 'testing.md'), 'utf8');
const examples = [...page.matchAll(/^```ts\n(.*?)^```/gms)].map(([, code]) => code);
const folder = mkdtempSync(join(packageRoot, 'test', '.examples-'));
try {
  for (const [index, code] of examples.entries()) {
    writeFileSync(join(folder, `${index}.ts`), code);
    await import(join(folder, `${index}.ts`));
  }
} finally {
  rmSync(folder, { recursive: true });
}

it('docs/testing.md has examples', () => {
  expect(examples.length).toBeGreaterThan(3);
});
