export type ColumnType = 'text' | 'uuid' | 'integer' | 'number' | 'decimal' | 'boolean' | 'date' | 'datetime';

export interface ColumnDefinition {
  type: ColumnType;
  length?: number;
  precision?: number;
  scale?: number;
  nullable?: boolean;
  primary?: boolean;
  /** For an integer or uuid key. */
  generated?: boolean;
  unique?: boolean;
  /** What existing rows get when the column is added. */
  default?: string | number | boolean;
  /** A foreign key, as `table.column`. It is indexed, and blocks the deletion of the row that it names. */
  references?: string;
}

/** What a migration can do, in terms that hold for every database. */
export interface Schema {
  /** For a `query` that must differ between the databases. */
  readonly dialect: 'sqlite' | 'postgres';
  createTable(name: string, columns: Record<string, ColumnDefinition>): Promise<void>;
  /** Name together the tables that refer to each other. */
  dropTable(...names: string[]): Promise<void>;
  addColumn(table: string, name: string, column: ColumnDefinition): Promise<void>;
  dropColumn(table: string, name: string): Promise<void>;
  renameColumn(table: string, from: string, to: string): Promise<void>;
  addIndex(table: string, columns: string[], options?: { unique?: boolean }): Promise<void>;
  dropIndex(table: string, columns: string[]): Promise<void>;
  /** Plain SQL, with `:name` for each parameter. */
  query(sql: string, parameters?: Record<string, unknown>): Promise<unknown>;
}

export interface Migration {
  /** Recorded in the database. For an app's migration, its file name without the extension. */
  name: string;
  up(schema: Schema): Promise<void>;
  down?(schema: Schema): Promise<void>;
}
