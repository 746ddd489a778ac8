import { spellingsOf, type Dialect } from '../dialect.js';
import { exactSum } from './exact-sum.js';

export const dialect: Dialect = {
  // LIKE is the quicker, but folds ASCII only; GLOB with a class for each letter folds any script, in any driver.
  containing(text, parameter) {
    const letters = [...text].map(spellingsOf);
    const like = `LIKE ${parameter(`%${letters.map(likeFor).join('')}%`)} ESCAPE '\\'`;
    if (letters.every(isFoldedByLike)) return (column) => `${column} ${like}`;
    const glob = `GLOB ${parameter(`*${letters.map(globFor).join('')}*`)}`;
    return (column) => `(${column} ${like} AND ${column} ${glob})`;
  },
  compareText: (column, operator, value) => `${column} COLLATE NOCASE ${operator} ${value}`,
  textAmong: (column, values) => `${column} COLLATE NOCASE IN (${values.join(', ')})`,
  sortText: (column, direction) => [[`${column} COLLATE NOCASE`, direction]],
  // Stored as text with a fixed scale, so a longer value is further from zero.
  sortLongDecimal: (column, direction) => [
    [`CASE WHEN ${column} LIKE '-%' THEN -length(${column}) ELSE length(${column}) END`, direction],
    [`CASE WHEN ${column} NOT LIKE '-%' THEN ${column} END`, direction],
    [column, direction === 'ASC' ? 'DESC' : 'ASC'],
  ],
  compareLongDecimals(column, operator, value) {
    const rank = (sql: string): string =>
      `CASE WHEN ${sql} LIKE '-%' THEN -length(${sql}) ELSE length(${sql}) END`;
    return (
      `CASE WHEN ${rank(column)} <> ${rank(value)} THEN ${rank(column)} ${operator} ${rank(value)} ` +
      `WHEN ${column} LIKE '-%' THEN ${value} ${operator} ${column} ELSE ${column} ${operator} ${value} END`
    );
  },
  exactSum,
  indexesBlanksLast: true,
  parameter: (name) => `:${name}`,
  // It has no hash function, and reads unchanged rows in an unchanged order.
  digest: (columns) =>
    `group_concat(${columns.map((column) => `quote(${column})`).join(" || ',' || ")}, ';')`,
  // Instants are compared as text, and other programs leave out the zeros at the end of one.
  earliest: (instant) => String(instant).replace(/( 00:00:00|:00)?\.000$/, ''),
  // A transaction is the only writer there is.
  lock: () => '',
};

function isFoldedByLike(spellings: string[]): boolean {
  return spellings.length === 1 || /^[a-z]+$/i.test(spellings.join(''));
}

function likeFor(spellings: string[]): string {
  return isFoldedByLike(spellings) ? spellings[0].replace(/[%_\\]/, '\\$&') : '_';
}

function globFor(spellings: string[]): string {
  return spellings.length > 1 || '*?['.includes(spellings[0]) ? `[${spellings.join('')}]` : spellings[0];
}
