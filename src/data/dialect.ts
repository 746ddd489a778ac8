import type { DataSource } from 'typeorm';

export type Direction = 'ASC' | 'DESC';
export type SortTerm = [sql: string, direction: Direction];

/** All the SQL that differs between the databases, apart from the column types of migrations. */
export interface Dialect {
  name: 'sqlite' | 'postgres';
  /** Makes the condition that a column holds `text` anywhere, in any letter case, with no character taken as a wildcard. */
  containing(text: string, parameter: (value: string) => string): (column: string) => string;
  sortText(column: string, direction: Direction): SortTerm[];
  /** In the order of `sortText`. */
  compareText(column: string, operator: '<=' | '>=', value: string): string;
  /** Sorts a decimal that is too long for a double. */
  sortLongDecimal(column: string, direction: Direction): SortTerm[];
  compareLongDecimals(column: string, operator: '<=' | '>=', value: string): string;
  /** A parameter's name as SQL, so that the column's type need not be able to hold its value. */
  parameter(name: string, value: unknown): string;
  /** The parameter for the earliest instant of a range. */
  earliest(instant: unknown): unknown;
  /** Whether a transaction must lock the row that it is about to change. */
  locksRows: boolean;
}

const sqlite: Dialect = {
  name: 'sqlite',
  // LIKE is the quicker, but folds ASCII only; GLOB with a class for each letter folds any script, in any driver.
  containing(text, parameter) {
    const letters = [...text].map(spellingsOf);
    const like = `LIKE ${parameter(`%${letters.map(likeFor).join('')}%`)} ESCAPE '\\'`;
    if (letters.every(isFoldedByLike)) return (column) => `${column} ${like}`;
    const glob = `GLOB ${parameter(`*${letters.map(globFor).join('')}*`)}`;
    return (column) => `(${column} ${like} AND ${column} ${glob})`;
  },
  compareText: (column, operator, value) => `${column} COLLATE NOCASE ${operator} ${value}`,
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
  parameter: (name) => `:${name}`,
  // Instants are compared as text, and other programs leave out the zeros at the end of one.
  earliest: (instant) => String(instant).replace(/( 00:00:00|:00)?\.000$/, ''),
  locksRows: false,
};

const postgres: Dialect = {
  name: 'postgres',
  // ILIKE folds only ASCII in a database with the C locale.
  containing(text, parameter) {
    const letters = [...text].map(
      (character) => `(?:${spellingsOf(character).map(escapeForRegex).join('|')})`,
    );
    const pattern = parameter(letters.join(''));
    return (column) => `CAST(${column} AS text) ~ ${pattern}`;
  },
  compareText: (column, operator, value) => `lower(CAST(${column} AS text)) ${operator} lower(${value})`,
  sortText: (column, direction) => [[`lower(CAST(${column} AS text))`, direction]],
  sortLongDecimal: (column, direction) => [[column, direction]],
  compareLongDecimals: plainComparison,
  parameter: (name, value) => (Number.isSafeInteger(value) ? `CAST(:${name} AS bigint)` : `:${name}`),
  earliest: (instant) => instant,
  locksRows: true,
};

export function plainComparison(column: string, operator: string, value: string): string {
  return `${column} ${operator} ${value}`;
}

export function dialectNamed(name: Dialect['name']): Dialect {
  return { sqlite, postgres }[name];
}

export function dialectOf(dataSource: DataSource): Dialect {
  return dataSource.options.type === 'postgres' ? postgres : sqlite;
}

/** Whether a database refused a write: for a constraint, by a trigger, or as its column cannot hold a value. */
export function isConstraintViolation(error: unknown): boolean {
  return /^(SQLITE_CONSTRAINT|SQLITE_MISMATCH|2[23]\w{3}$|P0001$)/.test(codeOf(error));
}

/** Whether PostgreSQL could not read a text as its column's type, such as `inet` or `time`. */
export function isUnreadableText(error: unknown): boolean {
  return /^(22P02|2200[78])$/.test(codeOf(error));
}

function codeOf(error: unknown): string {
  return String((error as { driverError?: { code?: unknown } } | undefined)?.driverError?.code);
}

/** Letters with more forms than `toLowerCase` and `toUpperCase` lead to. */
const IRREGULAR_CASES = ['σςΣ', 'ßẞ', 'iIİı'];

function spellingsOf(character: string): string[] {
  const irregular = IRREGULAR_CASES.find((forms) => forms.includes(character)) ?? '';
  const forms = [character, character.toLowerCase(), character.toUpperCase(), ...irregular];
  return [...new Set(forms.filter((form) => [...form].length === 1))];
}

function isFoldedByLike(spellings: string[]): boolean {
  return spellings.length === 1 || /^[a-z]+$/i.test(spellings.join(''));
}

function likeFor(spellings: string[]): string {
  return isFoldedByLike(spellings) ? spellings[0].replace(/[%_\\]/, '\\$&') : '_';
}

function globFor(spellings: string[]): string {
  return spellings.length > 1 || '*?['.includes(spellings[0]) ? `[${spellings.join('')}]` : spellings[0];
}

function escapeForRegex(character: string): string {
  return character.replace(/[\\^$.*+?()[\]{}|]/, '\\$&');
}
