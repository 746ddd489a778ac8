import { join } from 'node:path';
import { kebabCase } from 'change-case';
import pluralize from 'pluralize';
import { migrationNamesIn } from '../../src/migrations/load-migrations.js';
import type { ColumnDefinition, Migration, Schema, TableRules } from '../../src/migrations/schema.js';
import { importSource } from './import-source.js';
import { nextTimestamp } from './timestamp.js';

export interface TableDefinition extends TableRules {
  name: string;
  columns: Record<string, ColumnDefinition>;
}

export interface PlannedMigration {
  /** From the app's root. */
  path: string;
  content: string;
  /** What the user should be told about it. */
  notes: string[];
}

/** The migration that takes the schema of an app's migrations so far to the `wanted` tables. */
export async function planMigration(
  root: string,
  wanted: TableDefinition[],
): Promise<PlannedMigration | undefined> {
  const names = migrationNamesIn(root);
  const existing = new Set<string>();
  const schema: Schema = {
    dialect: 'sqlite',
    createTable: async (name) => void existing.add(name),
    dropTable: async (...names) => names.forEach((name) => existing.delete(name)),
    addIndex: async () => {},
    query: async () => [],
  };
  for (const name of names) {
    await (importSource(join(root, 'migrations', `${name}.ts`)).up as Migration['up'])(schema);
  }
  const created = wanted.filter(({ name }) => !existing.has(name));
  if (created.length === 0) return undefined;

  const up = created.map(({ name, columns, ...rules }) => {
    const lines = Object.entries(columns).map((entry) =>
      entry.map((part) => JSON.stringify(part)).join(': '),
    );
    const rest = Object.keys(rules).length > 0 ? `, ${JSON.stringify(rules)}` : '';
    return `await schema.createTable(${JSON.stringify(name)}, {\n${lines.join(',\n')}\n}${rest});`;
  });
  const content = `import type { Schema } from 'purlin';

export async function up(schema: Schema): Promise<void> {
${up.join('\n')}
}

export async function down(schema: Schema): Promise<void> {
await schema.dropTable(${created.map(({ name }) => JSON.stringify(name)).join(', ')});
}
`;
  const subject =
    created.length > 3
      ? 'tables'
      : created.map(({ name }) => kebabCase(pluralize.singular(name))).join('-and-');
  return { path: `migrations/${nextTimestamp(names)}-create-${subject}.ts`, content, notes: [] };
}
