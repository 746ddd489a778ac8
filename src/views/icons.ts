import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { PurlinError } from '../support/errors.js';
import { entryOf } from '../support/memo.js';
import { escape, trusted, type Html } from './html.js';

const drawings = new Map<string, string>();

/** One of Lucide's icons, as inline SVG. With no label, it is decoration, which screen readers pass over. */
export function drawIcon(name: string, label?: string): Html {
  const shapes = entryOf(drawings, name, () => readShapes(name));
  const meaning = label ? `role="img" aria-label="${escape(label)}"` : 'aria-hidden="true"';
  return trusted(
    `<svg class="icon lucide" viewBox="0 0 24 24" width="18" height="18" ${meaning}>${shapes}</svg>`,
  );
}

export function isIcon(name: unknown): boolean {
  return typeof name === 'string' && /^[a-z0-9]+(-[a-z0-9]+)*$/.test(name) && existsSync(fileOf(name));
}

export function unknownIcon(name: unknown): string {
  return `There is no icon "${String(name)}". Use a name from https://lucide.dev/icons, such as "shopping-cart".`;
}

function readShapes(name: string): string {
  if (!isIcon(name)) throw new PurlinError(unknownIcon(name));
  const source = readFileSync(fileOf(name), 'utf8');
  const inside = source.slice(source.indexOf('>', source.indexOf('<svg')) + 1, source.lastIndexOf('</svg>'));
  return inside.replace(/\s+/g, ' ').replace(/ (?=<|\/>|$)/g, '');
}

function fileOf(name: string): string {
  const folder = dirname(createRequire(import.meta.url).resolve('lucide-static/package.json'));
  return join(folder, 'icons', `${name}.svg`);
}
