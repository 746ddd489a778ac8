import type { DataSource } from 'typeorm';

export type Direction = 'ASC' | 'DESC';
export type SortTerm = [sql: string, direction: Direction];

/** All the SQL that differs between the databases, apart from the column types of migrations. */
export interface Dialect {
  name: 'sqlite' | 'postgres';
  /** A condition that `column` matches the parameter, which holds a `containsPattern`. */
  matches(column: string, parameter: string): string;
  /** Matches `text` anywhere, in any letter case, with no character taken as a wildcard. */
  containsPattern(text: string): string;
  sortText(column: string, direction: Direction): SortTerm[];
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
  // LIKE folds ASCII only; GLOB with a class for each letter folds any script, in any driver.
  matches: (column, parameter) => `${column} GLOB ${parameter}`,
  containsPattern: (text) => `*${[...text].map((character) => globFor(spellingsOf(character))).join('')}*`,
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
  matches: (column, parameter) => `CAST(${column} AS text) ~ ${parameter}`,
  containsPattern: (text) =>
    [...text].map((character) => `(?:${spellingsOf(character).map(escapeForRegex).join('|')})`).join(''),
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

function globFor(spellings: string[]): string {
  return spellings.length > 1 || '*?['.includes(spellings[0]) ? `[${spellings.join('')}]` : spellings[0];
}

function escapeForRegex(character: string): string {
  return character.replace(/[\\^$.*+?()[\]{}|]/, '\\$&');
}
