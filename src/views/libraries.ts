import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** Assets that are files of other packages: each one's package, and the file beside that package's main one. */
const LIBRARIES: Readonly<Record<string, [name: string, file: string]>> = {
  'purlin/libraries/squire.js': ['squire-rte', 'squire.mjs'],
  'purlin/libraries/dompurify.js': ['dompurify', 'purify.es.mjs'],
};

export const libraryNames = Object.keys(LIBRARIES);

export function pathOfLibrary(asset: string): string {
  const [name, file] = LIBRARIES[asset];
  return join(dirname(createRequire(import.meta.url).resolve(name)), file);
}
