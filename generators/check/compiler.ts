import { createRequire } from 'node:module';
import type TS from 'typescript';
import { PurlinError } from '../../src/support/errors.js';

export type { TS };

/** The app's own TypeScript, so that views are judged as its code is. `import` would scan its 9 MB first. */
export const ts = load();

function load(): typeof TS {
  try {
    return createRequire(import.meta.url)('typescript') as typeof TS;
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
