import pluralize from 'pluralize';
import { PurlinError } from '../../src/support/errors.js';
import { shellWord } from '../app/shell-word.js';

// A flag may name a table or a column as the database does (`order_lines.unit_price`, `products.category_id`)
// or as the model does (`OrderLine.unitPrice`, `Product.category`, `Client.address.city`).

export function findName(given: string, names: Iterable<string>): string | undefined {
  const all = [...names];
  if (all.includes(given)) return given;
  if (!given) return undefined;
  const plain = (name: string): string => name.toLowerCase().replace(/[\s._-]/g, '');
  const spellings = [given, pluralize(given), `${given}_id`].map(plain);
  return spellings.map((spelling) => all.find((name) => plain(name) === spelling)).find(Boolean);
}

/** Splits `table.column` at the dot that leaves one of `tables`, since either name may hold more. */
export function findPlace(given: string, tables: string[]): { table: string; column: string } | undefined {
  for (const { index } of [...given.matchAll(/\./g)].reverse()) {
    const table = findName(given.slice(0, index), tables);
    if (table !== undefined) return { table, column: given.slice(index + 1) };
  }
  return undefined;
}

/** The two sides of a flag's `left=right`. */
export function sidesOf(flag: string, text: string, example: string): [string, string] {
  const place = text.indexOf('=');
  if (place > 0) return [text.slice(0, place), text.slice(place + 1)];
  throw new PurlinError(`${flag} ${text} is not complete. Write it like this: ${flag} ${example}`);
}

/** A flag that can be pasted into a shell. */
export function flagText(flag: string, value: string): string {
  return `${flag} ${shellWord(value)}`;
}
