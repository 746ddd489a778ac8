import type {
  ColumnDefinition,
  ColumnShape,
  ColumnType,
  DialectName,
  Sql,
  TableRules,
  Value,
} from '../databases/schema/definitions.js';

export type * from '../databases/schema/definitions.js';

export type ChangeableRules = Omit<TableRules, 'checks'>;

export interface Fill {
  /** For the rows that have no value now. Unlike a `default`, it does not stay with the column. */
  fill?: Value;
}

export interface ChangeOptions extends Fill {
  /** Says that the column is a `list` now, which a database cannot tell from text. */
  fromList?: boolean;
}

/** What a migration can do, in terms that hold for every database. */
export interface Schema {
  /** For a `query` that must differ between the databases. */
  readonly dialect: DialectName;
  /** True while `purlin migrate make` reads the migration without a database. Queries then give no rows. */
  readonly isReplay: boolean;
  createTable(name: string, columns: Record<string, ColumnDefinition>, rules?: TableRules): Promise<void>;
  /** Leaves the table untouched where it exists, and creates it where it does not. */
  adoptTable(name: string, columns: Record<string, ColumnDefinition>, rules?: TableRules): Promise<void>;
  /** The same for a view. A database that has no `select` of its own gets an empty view with `columns`. */
  adoptView(name: string, select: Sql, columns?: Record<string, ColumnType>): Promise<void>;
  renameTable(from: string, to: string): Promise<void>;
  /** Name together the tables that refer to each other. */
  dropTable(...names: string[]): Promise<void>;
  addColumn(table: string, name: string, column: ColumnDefinition, options?: Fill): Promise<void>;
  /** Converts the values, and fails if that would change or cut one. The column keeps its rules. */
  changeColumn(table: string, name: string, shape: ColumnShape, options?: ChangeOptions): Promise<void>;
  renameColumn(table: string, from: string, to: string): Promise<void>;
  /** The rules over the column go with it. */
  dropColumn(table: string, name: string): Promise<void>;
  /** Rules that the models call for. `purlin migrate make` drops them once no model does. */
  addRules(table: string, rules: ChangeableRules): Promise<void>;
  dropRules(table: string, rules: ChangeableRules): Promise<void>;
  /** An index of your own, which `purlin migrate make` leaves alone. */
  addIndex(table: string, columns: string[], options?: { unique?: boolean }): Promise<void>;
  dropIndex(table: string, columns: string[], options?: { unique?: boolean }): Promise<void>;
  /** Plain SQL, with `:name` for each parameter. Gives the rows that it selects. */
  query<Row = unknown>(sql: string, parameters?: Record<string, unknown>): Promise<Row[]>;
}

export interface Migration {
  /** Recorded in the database. For an app's migration, its file name without the extension. */
  name: string;
  up(schema: Schema): Promise<void>;
  down?(schema: Schema): Promise<void>;
}
