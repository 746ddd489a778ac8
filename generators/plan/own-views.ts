import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../src/support/package-root.js';
import type { PlannedFile } from './plan.js';

/** One of Purlin's shared views, for the app to have as its own. */
export function copyOfView(name: string): PlannedFile {
  const path = `views/shared/${name}.njk`;
  return { path, content: readFileSync(join(packageRoot, path), 'utf8'), once: true };
}
