import { PurlinError } from '../../src/support/errors.js';
import { capitalize } from '../../src/support/words.js';

/** `order-line` gives `OrderLine`; a name that is one already stays as it is typed. */
export function classNameFor(name: string, what: string): string {
  if (!/^\p{L}[\p{L}\p{N}_ -]*$/u.test(name)) {
    throw new PurlinError(
      `"${name}" cannot be the name of ${what}. Start with a letter and go on with letters or digits.`,
    );
  }
  return name
    .split(/[_ -]+/)
    .map(capitalize)
    .join('');
}

export function checkAreaName(name: string): string {
  if (/^\p{L}[\p{L}\p{N}_-]*$/u.test(name)) return name;
  throw new PurlinError(
    `"${name}" cannot be an area's name. Start with a letter and go on with letters, digits or hyphens, as in back-office.`,
  );
}
