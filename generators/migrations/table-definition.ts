import type { ColumnDefinition, Sql, TableRules } from '../../src/migrations/schema.js';

/** A table that the app wants. */
export interface TableDefinition extends TableRules {
  name: string;
  columns: Record<string, ColumnDefinition>;
  /** A database may have it already. It is then left as it is, and it is never dropped. */
  adopt?: boolean;
  /** The `SELECT` of a view, which is adopted and never compared. */
  view?: Sql;
}
