import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import type TS from 'typescript';
import { PurlinError } from '../../src/support/errors.js';

export type { TS };

// `import` would scan the compiler's 9 MB first.
const require = createRequire(import.meta.url);

/** Where the app's TypeScript keeps `lib.es2023.d.ts` and the like. */
export const libFolder = findLibFolder();

/**
 * The app's version of TypeScript, so that views are judged as its code is. The model reader brings a copy of
 * the compiler. Where that is the same version it serves for both, as a second takes long to load and warm up.
 */
export const ts = load();

function load(): typeof TS {
  const { version } = require('typescript/package.json') as { version: string };
  const { ts: bundled } = require('ts-morph') as { ts: typeof TS };
  return version.startsWith(`${bundled.versionMajorMinor}.`) ? bundled : (require('typescript') as typeof TS);
}

function findLibFolder(): string {
  try {
    return dirname(require.resolve('typescript'));
  } catch (cause) {
    throw new PurlinError('purlin check needs TypeScript, which is not installed. Run: npm install', {
      cause,
    });
  }
}

export function descendantsOf<T extends TS.Node>(root: TS.Node, is: (node: TS.Node) => node is T): T[] {
  const found: T[] = [];
  const visit = (node: TS.Node): void => {
    if (is(node)) found.push(node);
    ts.forEachChild(node, visit);
  };
  visit(root);
  return found;
}
