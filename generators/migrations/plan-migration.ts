import { migrationNamesIn } from '../../src/migrations/load-migrations.js';
import { describeType, holdsAll, tableOf, type Table } from '../../src/databases/schema/table.js';
import { PurlinError } from '../../src/support/errors.js';
import { stepsFor, type Phases } from './change-steps.js';
import { Fills } from './fills.js';
import { migrationName, migrationSource, subjectOf } from './migration-source.js';
import { findName, flagText } from './names.js';
import type { PlanOptions } from './plan-options.js';
import { replayMigrations, type RecordingSchema } from './recording-schema.js';
import { Renames } from './renames.js';
import { call, listed, tableCall, viewCall, type Step } from './steps.js';
import { changesTo, type TableChanges } from './table-changes.js';
import type { TableDefinition } from './table-definition.js';
import { nextTimestamp } from './timestamp.js';

export interface PlannedMigration {
  /** From the app's root. */
  path: string;
  content: string;
  /** What the user should be told about it. */
  notes: string[];
}

/**
 * The migration that takes the schema of an app's migrations so far to the `wanted` tables, and leaves the others
 * alone. Throws, with every reason, if that would lose data or needs an answer that `options` do not give.
 */
export async function planMigration(
  root: string,
  ofModels: TableDefinition[],
  options: PlanOptions = {},
): Promise<PlannedMigration | undefined> {
  const wanted = options.amend?.(ofModels) ?? ofModels;
  const schema = await replayMigrations(root);
  const tables = new Map(
    wanted
      .filter(({ name, view }) => view === undefined && !schema.views.has(name))
      .map((table) => [table.name, tableOf(table.columns, table)]),
  );
  if (options.adopt) forgetWhatDiffers(tables, schema);
  const renames = new Renames(schema, tables, options);
  await renames.find();

  const changes = [...tables]
    .filter(([name]) => schema.tables.has(name))
    .map(([name, table]) => changesTo(name, table, schema));
  const fills = new Fills(tables, options);
  const phases: Phases[] = [];
  for (const change of changes) {
    const members = wanted.find(({ name }) => name === change.name)?.requiredMembers ?? {};
    phases.push(await stepsFor(change, fills, new Map(Object.entries(members))));
  }
  const refusals = [...changes.flatMap((change) => refusalsOf(change, options)), ...fills.refusals];
  if (refusals.length > 0) throw new PurlinError(['No migration was written.', ...refusals].join('\n  '));

  const steps = [
    ...renames.steps,
    ...phases.flatMap(({ release }) => release),
    ...phases.flatMap(({ drop }) => drop),
    ...dropTables(options.dropTable ?? [], tables, schema),
    ...phases.flatMap(({ change }) => change),
    ...createTables(wanted, tables, schema, options),
    ...phases.flatMap(({ add }) => add),
    ...phases.flatMap(({ constrain }) => constrain),
  ];
  if (steps.length === 0) return undefined;
  return {
    path: `migrations/${nextTimestamp(migrationNamesIn(root))}-${migrationName(steps, options.name)}.ts`,
    content: migrationSource(steps),
    notes: [...renames.notes, ...changes.flatMap(notesOn), ...fills.notes],
  };
}

/** Adopting never alters a table. One that an earlier migration described otherwise is adopted anew. */
function forgetWhatDiffers(wanted: Map<string, Table>, schema: RecordingSchema): void {
  for (const [name, table] of wanted) {
    const { keyChanged, added, changed, addedRules } = changesTo(name, table, schema);
    const differs = keyChanged || added.length + changed.length > 0 || listed(addedRules) !== undefined;
    if (differs && schema.kept.has(schema.table(name))) schema.tables.delete(name);
  }
}

function refusalsOf({ name, keyChanged, dropped, added }: TableChanges, options: PlanOptions): string[] {
  const renaming = (from: string): string[] =>
    added.map(([to]) => flagText('--rename', `${name}.${from}=${to}`));
  if (keyChanged) {
    const flags = dropped.filter(([, { primary }]) => primary).flatMap(([from]) => renaming(from));
    return [
      `The key of ${name} has changed, and only you know each row's new key. Write a migration that creates ` +
        `a new table, copies the rows, drops the old table and renames the new one.${ifRenamed(flags)}`,
    ];
  }
  if (options.allowDataLoss) return [];
  return dropped.map(
    ([column]) =>
      `${name}.${column} would be dropped, and every value in it lost.${ifRenamed(renaming(column))}` +
      '\n    To drop it, add: --allow-data-loss',
  );
}

function ifRenamed(flags: string[]): string {
  return flags.length > 0 ? `\n    If it was renamed, add: ${flags.join(' or ')}` : '';
}

function notesOn({ name, dropped, changed }: TableChanges): string[] {
  const risky = changed.filter(({ from, to }) => !holdsAll(from, to));
  return [
    ...dropped.map(([column]) => `This migration drops ${name}.${column} and every value in it.`),
    ...risky.map(
      ({ name: column, from, to }) =>
        `${name}.${column} goes from ${describeType(from)} to ${describeType(to)}. The migration fails if that ` +
        'would change or cut a value. To find out, run: purlin migrate --rehearse',
    ),
  ];
}

function dropTables(given: string[], wanted: Map<string, Table>, schema: RecordingSchema): Step[] {
  const names = [...new Set(given.map((name) => findName(name, schema.tables.keys()) ?? name))];
  for (const name of names) {
    if (!schema.tables.has(name))
      throw new PurlinError(`--drop-table ${name}: the migrations so far make no such table.`);
    if (wanted.has(name))
      throw new PurlinError(
        `--drop-table ${name}: a model needs it. Run purlin destroy for that model first.`,
      );
  }
  if (names.length === 0) return [];
  const down = names.map((name) => ({
    ...tableCall('createTable', name, schema.table(name)),
    comment: 'The rows do not come back.',
  }));
  return [{ title: `drop ${subjectOf(names)}`, subjects: names, up: [call('dropTable', ...names)], down }];
}

function createTables(
  wanted: TableDefinition[],
  tables: Map<string, Table>,
  schema: RecordingSchema,
  { adopt }: PlanOptions,
): Step[] {
  const created = [...tables].filter(([name]) => !schema.tables.has(name));
  const views = wanted.filter(({ name, view }) => view !== undefined && !schema.views.has(name));
  const isAdopted = (name: string): boolean =>
    adopt ?? wanted.some((table) => table.name === name && table.adopt);
  const up = [
    ...created.map(([name, table]) => tableCall(isAdopted(name) ? 'adoptTable' : 'createTable', name, table)),
    ...views.map(viewCall),
  ];
  if (up.length === 0) return [];
  const names = created.map(([name]) => name);
  const subjects = [...names, ...views.map(({ name }) => name)];
  const made = names.filter((name) => !isAdopted(name));
  const down = made.length > 0 ? [call('dropTable', ...made)] : [];
  return [{ title: `${made.length > 0 ? 'create' : 'adopt'} ${subjectOf(subjects)}`, subjects, up, down }];
}
