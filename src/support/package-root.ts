import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const candidate = join(dirname(fileURLToPath(import.meta.url)), '..', '..');

/** Purlin's own folder, whether this file runs from src/ or from dist/src/. */
export const packageRoot: string = existsSync(join(candidate, 'package.json'))
  ? candidate
  : dirname(candidate);
