import { tableOf, type Table } from '../../src/databases/schema/table.js';
import { PurlinError } from '../../src/support/errors.js';
import { addCheckStep } from './declared-checks.js';
import { subjectOf } from './migration-source.js';
import { findName } from './names.js';
import type { PlanOptions } from './plan-options.js';
import type { RecordingSchema } from './recording-schema.js';
import { call, listed, releaseCalls, tableCall, viewCall, type Step } from './steps.js';
import type { TableDefinition } from './table-definition.js';

export function keepTables(given: string[], schema: RecordingSchema): void {
  const { leftAlone } = schema.notes;
  leftAlone.push(...tablesNamed('--keep-table', given, schema).filter((name) => !leftAlone.includes(name)));
}

export function dropTables(given: string[], wanted: Map<string, Table>, schema: RecordingSchema): Step[] {
  const names = tablesNamed('--drop-table', given, schema);
  const needed = names.find((name) => wanted.has(name));
  if (needed)
    throw new PurlinError(
      `--drop-table ${needed}: a model needs it. Run purlin destroy for that model first.`,
    );
  if (names.length === 0) return [];
  const up = [
    ...names.flatMap((name) => releaseCalls(name, schema.table(name))),
    call('dropTable', ...names),
  ];
  const down = names.flatMap((name) => [
    { ...tableCall('createTable', name, schema.table(name)), comment: 'The rows do not come back.' },
    ...[...schema.checksOf(schema.table(name))].flatMap((check) => addCheckStep(name, check).up),
  ]);
  return [{ title: `drop ${subjectOf(names)}`, subjects: names, up, down }];
}

export function createTables(
  wanted: TableDefinition[],
  tables: Map<string, Table>,
  schema: RecordingSchema,
  { adopt }: PlanOptions,
): Step[] {
  const created = wanted.filter(({ name }) => tables.has(name) && !schema.tables.has(name));
  const views = wanted.filter(({ name, view }) => view !== undefined && !schema.views.has(name));
  const isAdopted = (table: TableDefinition): boolean => adopt ?? table.adopt ?? false;
  const up = [
    ...created.flatMap((definition) => {
      const { name, columns } = definition;
      const table = tableOf(columns, definition);
      const { unique, indexes } = tables.get(name) as Table;
      const declared = listed({
        unique: unique.slice(table.unique.length),
        indexes: indexes.slice(table.indexes.length),
      });
      return [
        tableCall(isAdopted(definition) ? 'adoptTable' : 'createTable', name, table),
        ...(declared ? [call('addRules', name, declared)] : []),
      ];
    }),
    ...views.map(viewCall),
  ];
  if (up.length === 0) return [];
  const subjects = [...new Set([...created, ...views].map(({ name }) => name))];
  const made = created.filter((table) => !isAdopted(table));
  const down = [
    ...made.flatMap((table) => releaseCalls(table.name, tables.get(table.name) as Table)),
    ...(made.length > 0 ? [call('dropTable', ...made.map(({ name }) => name))] : []),
  ];
  return [{ title: `${made.length > 0 ? 'create' : 'adopt'} ${subjectOf(subjects)}`, subjects, up, down }];
}

function tablesNamed(flag: string, given: string[], schema: RecordingSchema): string[] {
  const names = given.map((name) => {
    const found = findName(name, schema.tables.keys());
    if (found !== undefined) return found;
    throw new PurlinError(`${flag} ${name}: the migrations so far make no such table.`);
  });
  return [...new Set(names)];
}
