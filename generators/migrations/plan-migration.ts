import { migrationNamesIn } from '../../src/migrations/load-migrations.js';
import { describeType, holdsAll, type Table } from '../../src/databases/schema/table.js';
import { ruleWarningsOf } from '../model/rule-warnings.js';
import { stepsFor, type Phases } from './change-steps.js';
import { addCheckStep, changedChecks, dropCheckStep, staleChecks } from './declared-checks.js';
import { notesOnDerived, ruleFillsOf } from './derived-columns.js';
import { Fills } from './fills.js';
import { historySteps } from './history-steps.js';
import { Meanings } from './meanings.js';
import { migrationName, migrationSource } from './migration-source.js';
import { Moves } from './moves.js';
import type { PlanOptions } from './plan-options.js';
import { recallMeanings } from './recall-meanings.js';
import { replayMigrations, type RecordingSchema } from './recording-schema.js';
import { Refusals } from './refusals.js';
import { Renames } from './renames.js';
import { listed } from './steps.js';
import { changesTo, type TableChanges } from './table-changes.js';
import { wantedTable, type TableDefinition } from './table-definition.js';
import type { TableNotes } from './table-notes.js';
import { createTables, dropTables, keepTables } from './table-steps.js';
import { tenantColumnsOf } from './tenant-columns.js';
import { nextTimestamp } from './timestamp.js';

export interface PlannedMigration {
  /** From the app's root. */
  path: string;
  content: string;
  /** What the user should be told about it. */
  notes: string[];
}

export interface SchemaPlan {
  migration?: PlannedMigration;
  /** What the user should be told, also when there is no migration. */
  notes: string[];
  tableNotes: TableNotes;
  /** The tables whose rows have gone to another place, or were dropped. */
  goneTables: string[];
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
  return (await planSchema(root, ofModels, options)).migration;
}

/** The same, with what must be remembered beside the migration. */
export async function planSchema(
  root: string,
  ofModels: TableDefinition[],
  options: PlanOptions,
): Promise<SchemaPlan> {
  const { planned } = options;
  const wanted = options.amend?.(ofModels) ?? ofModels;
  const schema = await replayMigrations(root);
  const stored = wanted.filter(({ name, view }) => view === undefined && !schema.views.has(name));
  const tables = new Map(stored.map((table) => [table.name, wantedTable(table)]));
  if (options.adopt) forgetWhatDiffers(tables, schema);
  keepTables(options.keepTable ?? [], schema);
  const columnsBefore = new Map([...schema.tables].map(([name, { columns }]) => [name, [...columns.keys()]]));

  const warnings = ruleWarningsOf(planned?.models ?? [], schema).map(({ message }) => message);

  const refusals = new Refusals(options.command);
  const moves = new Moves(schema, tables);
  const { origins } = moves;
  const renames = new Renames(schema, tables, moves, refusals, options);
  await renames.find();
  if (planned) recallMeanings(planned, schema, origins);
  const checks = stored.map((table) => ({ name: table.name, ...changedChecks(table, schema) }));
  const meanings = new Meanings(schema, tables, stored, refusals, options);
  await meanings.find();

  const fills = new Fills(tables, refusals, options, tenantColumnsOf(stored, tables, schema.tables));
  const changes: TableChanges[] = [];
  const phases: Phases[] = [];
  for (const [name, table] of [...tables].filter(([each]) => schema.tables.has(each))) {
    const { requiredMembers = {}, declared } = stored.find((each) => each.name === name) ?? {};
    const change = changesTo(name, table, schema, { carries: meanings.carriesOf(name), declared });
    refuseLosses(change, renames, refusals, options);
    changes.push(change);
    phases.push(
      await stepsFor(change, fills, new Map(Object.entries(requiredMembers)), ruleFillsOf(change, planned)),
    );
  }
  const ruleNotes: string[] = [];
  for (const table of stored) {
    const before = columnsBefore.get(origins.of(table.name).table) ?? [];
    const problems = [...(table.declared?.problems ?? []), ...staleChecks(table, wantedTable(table), before)];
    // A rule that cannot be read may be the very one that seems to have gone.
    const { unique = [], indexes = [] } = changes.find(({ name }) => name === table.name)?.droppedRules ?? {};
    const dropsRules =
      [...unique, ...indexes, ...(checks.find(({ name }) => name === table.name)?.dropped ?? [])].length > 0;
    (dropsRules ? problems : ruleNotes).push(...(table.declared?.unmigrated ?? []));
    for (const problem of problems) refusals.add(problem);
  }
  refusals.throwIfAny();

  const dropping = dropTables(options.dropTable ?? [], tables, schema);
  const steps = [
    // Before any rename, as the way back needs the names that their conditions have.
    ...checks.flatMap(({ name, dropped }) =>
      dropped.map((check) => dropCheckStep(origins.of(name).table, check)),
    ),
    ...moves.steps,
    ...meanings.steps,
    ...phases.flatMap(({ release }) => release),
    ...phases.flatMap(({ drop }) => drop),
    ...dropping,
    ...phases.flatMap(({ change }) => change),
    ...createTables(wanted, tables, schema, options),
    ...phases.flatMap(({ add }) => add),
    ...phases.flatMap(({ constrain }) => constrain),
    ...checks.flatMap(({ name, added }) => added.map((check) => addCheckStep(name, check))),
    ...(planned ? historySteps(planned, tables, origins, meanings) : []),
  ];
  const goneTables = [
    ...origins.renamedTables,
    ...moves.emptied,
    ...dropping.flatMap(({ subjects }) => subjects),
  ];
  const leftAlone = schema.notes.leftAlone.filter((name) => !goneTables.includes(name) && !tables.has(name));
  const notes = [
    ...meanings.notes,
    ...changes.flatMap(notesOn),
    ...changes.flatMap((change) => notesOnDerived(change, planned)),
    ...fills.notes,
    ...ruleNotes,
    ...warnings,
  ];
  const plan = { notes, tableNotes: { ...schema.notes, leftAlone }, goneTables };
  if (steps.length === 0) return plan;
  const migration = {
    path: `migrations/${nextTimestamp(migrationNamesIn(root))}-${migrationName(steps, options.name)}.ts`,
    content: migrationSource(steps),
    notes,
  };
  return { ...plan, migration };
}

/** Adopting never alters a table. One that an earlier migration described otherwise is adopted anew. */
function forgetWhatDiffers(wanted: Map<string, Table>, schema: RecordingSchema): void {
  for (const [name, table] of wanted) {
    const { keyChanged, added, changed, addedRules } = changesTo(name, table, schema);
    const differs = keyChanged || added.length + changed.length > 0 || listed(addedRules) !== undefined;
    if (differs && schema.kept.has(schema.table(name))) schema.tables.delete(name);
  }
}

function refuseLosses(
  { name, keyChanged, dropped }: TableChanges,
  renames: Renames,
  refusals: Refusals,
  { allowDataLoss }: PlanOptions,
): void {
  if (keyChanged) {
    return refusals.add(
      `The key of ${name} has changed, and only you know each row's new key. Write a migration that creates ` +
        'a new table, copies the rows, drops the old table and renames the new one.',
      dropped.filter(([, { primary }]) => primary).flatMap(([column]) => renames.waysFor(name, column)),
    );
  }
  for (const [column] of allowDataLoss ? [] : dropped) {
    refusals.add(`${name}.${column} would be dropped, and every value in it lost.`, [
      ...renames.waysFor(name, column),
      ['To drop it, and every other column that is not said to be renamed', '--allow-data-loss'],
    ]);
  }
}

function notesOn({ name, dropped, changed }: TableChanges): string[] {
  const risky = changed.filter(({ from, to, carry }) => !holdsAll(from, to) && !carry?.up.replace);
  return [
    ...dropped.map(([column]) => `This migration drops ${name}.${column} and every value in it.`),
    ...risky.map(
      ({ name: column, from, to }) =>
        `${name}.${column} goes from ${describeType(from)} to ${describeType(to)}. The migration fails if that ` +
        'would change or cut a value. To find out, run: purlin migrate --rehearse',
    ),
  ];
}
