import type { ColumnDefinition, Sql, TableRules, Value } from '../../src/migrations/schema.js';

/** A table that the app wants. */
export interface TableDefinition extends TableRules {
  name: string;
  columns: Record<string, ColumnDefinition>;
  /** By column. */
  requiredMembers?: Record<string, RequiredMember>;
  /** A database may have it already. It is then left as it is, and it is never dropped. */
  adopt?: boolean;
  /** The `SELECT` of a view, which is adopted and never compared. */
  view?: Sql;
}

/** A required member of an optional embedded value. Its column is NULL only where all of the value's are. */
export interface RequiredMember {
  /** Those of the whole value. */
  columns: string[];
  initializer?: Value;
}
