import type { ColumnDefinition, Sql, TableRules } from '../../src/migrations/schema.js';

/** A table that the app wants. */
export interface TableDefinition extends TableRules {
  name: string;
  columns: Record<string, ColumnDefinition>;
  /** The `SELECT` of a view, which is adopted and never compared. */
  view?: Sql;
}
