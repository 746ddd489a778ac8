import type { Table } from '../../src/databases/schema/table.js';
import type { TableDefinition } from './table-definition.js';

/** A column that says whose each row is. */
export interface TenantColumn {
  /** Where it refers to a table of tenants. */
  tenants?: { table: string; key: string; isNew: boolean };
}

/** By `table.column`. `existing` are the tables that the migrations so far make. */
export function tenantColumnsOf(
  definitions: TableDefinition[],
  wanted: Map<string, Table>,
  existing: Map<string, Table>,
): Map<string, TenantColumn> {
  return new Map(
    definitions.flatMap(({ name, tenant }): [string, TenantColumn][] => {
      if (tenant === undefined) return [];
      const { table, columns } =
        wanted.get(name)?.foreignKeys.find((key) => key.columns[0] === tenant)?.references ?? {};
      const isNew = table !== undefined && wanted.has(table) && !existing.has(table);
      return [[`${name}.${tenant}`, table && columns ? { tenants: { table, key: columns[0], isNew } } : {}]];
    }),
  );
}
