import { hasList, tableOf, type Table } from '../../src/databases/schema/table.js';
import type { ColumnDefinition, Sql, TableRules, Value } from '../../src/migrations/schema.js';

/** A table that the app wants. */
export interface TableDefinition extends TableRules {
  name: string;
  columns: Record<string, ColumnDefinition>;
  /** By column. */
  requiredMembers?: Record<string, RequiredMember>;
  /** The rules that an entity lists, such as its `uniques`, and why any of them cannot be migrated. */
  declared?: {
    unique: string[][];
    indexes: string[][];
    checks: Map<string, string>;
    problems: string[];
    /** Why each of the entity's other rules is in no migration. */
    unmigrated: string[];
  };
  /** The column that says whose each row is. */
  tenant?: string;
  /** A database may have it already. It is then left as it is, and it is never dropped. */
  adopt?: boolean;
  /** The `SELECT` of a view, which is adopted and never compared. */
  view?: Sql;
}

/** The declared rules come last in their lists, and spare no reference its index. */
export function wantedTable(definition: TableDefinition): Table {
  const table = tableOf(definition.columns, definition);
  for (const list of ['unique', 'indexes'] as const) {
    for (const columns of definition.declared?.[list] ?? [])
      if (!hasList(table[list], columns)) table[list].push([...columns]);
  }
  return table;
}

/** A required member of an optional embedded value. Its column is NULL only where all of the value's are. */
export interface RequiredMember {
  /** Those of the whole value. */
  columns: string[];
  initializer?: Value;
}
