import type { ForeignKey } from '../schema/definitions.js';

/** What a database says of itself, in terms that hold for every database. */
export interface Catalog {
  /** Tables and views. A view comes after those that it uses. */
  tables: DbTable[];
  /** What could not be read as either, each with the reason. */
  unread: string[];
}

export interface DbTable {
  name: string;
  columns: DbColumn[];
  key: string[];
  unique: string[][];
  indexes: string[][];
  foreignKeys: ForeignKey[];
  checks: string[];
  /** Triggers and special indexes, such as "the trigger audit_orders". */
  extras: string[];
  view?: DbView;
}

export interface DbView {
  /** Left out when it needs more than tables and views, such as a function of the database. */
  select?: string;
  uses: string[];
}

export interface DbColumn {
  name: string;
  /** Its type, as the database spells it. */
  declared: string;
  nullable: boolean;
  /** Its default, as SQL. */
  fallback?: string;
  /** `counter`: numbered by the database. `computed`: it can never be written. */
  filled?: 'counter' | 'computed';
  /** The only values that it takes. */
  choices?: (string | number)[];
}

export function blankTable(name: string): DbTable {
  return { name, columns: [], key: [], unique: [], indexes: [], foreignKeys: [], checks: [], extras: [] };
}

/** Those that `tables` use, however indirectly, each before its user. */
export function withWhatTheyUse(tables: readonly DbTable[], all: readonly DbTable[]): DbTable[] {
  const seen = new Set<DbTable>();
  const visit = (table: DbTable): DbTable[] => {
    if (seen.has(table)) return [];
    seen.add(table);
    return [...all.filter(({ name }) => table.view?.uses.includes(name)).flatMap(visit), table];
  };
  return tables.flatMap(visit);
}
