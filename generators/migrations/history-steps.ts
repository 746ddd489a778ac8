import { camelCase } from 'change-case';
import { keyOf, type Table } from '../../src/databases/schema/table.js';
import type { HistoryChange, Replacement } from '../../src/migrations/schema.js';
import { leavesOf, type Leaf } from '../model/columns.js';
import type { ModelDescription } from '../model/description.js';
import { pathOfColumn, type Mapping } from '../model/mappings.js';
import type { Meanings } from './meanings.js';
import type { Origins } from './origins.js';
import type { PlannedModels } from './planned-models.js';
import { call, type Step } from './steps.js';

type Rename = [from: string, to: string];

/** History is kept under the names of properties and the values of choices, so it must follow both. */
export function historySteps(
  planned: PlannedModels,
  tables: Map<string, Table>,
  origins: Origins,
  meanings: Meanings,
): Step[] {
  const stepsOf = (table: string, model: ModelDescription, prefix: string): Step[] => {
    const renames = inSafeOrder(leavesOf(model).flatMap((leaf) => renameOf(model, leaf, planned, origins)));
    const renaming = renames.map(([from, to]) =>
      step(
        table,
        { field: prefix + from, renameTo: prefix + to },
        { field: prefix + to, renameTo: prefix + from },
      ),
    );
    const inFields = leavesOf(model).flatMap(({ path, field: { kind, target, columnName = '' } }) => {
      if (kind === 'rows' && target) return stepsOf(table, target, `${path}.`);
      const { up, down } = meanings.carriesOf(model.tableName).get(columnName)?.history ?? {};
      return replacing(table, { field: prefix + path }, up, down);
    });
    return [...renaming, ...inFields];
  };
  const inKeys = [...tables].flatMap(([name, table]) =>
    // A table that only follows a key has no model here to ask.
    planned.listOf(name) || planned.modelOf(name)?.keepsHistory === false
      ? []
      : keyOf(table).flatMap((column, keyPart) => {
          const { up, down } = meanings.carriesOf(name).get(column) ?? {};
          return replacing(name, { keyPart }, up?.replace, down?.replace);
        }),
  );
  const kept = planned.models.filter(({ keepsHistory }) => keepsHistory);
  return [...kept.flatMap((model) => stepsOf(model.tableName, model, '')), ...inKeys];
}

function renameOf(
  model: ModelDescription,
  { path, field }: Leaf,
  planned: PlannedModels,
  origins: Origins,
): Rename[] {
  const before = origins.of(model.tableName).table;
  const entities = planned.earlierEntitiesOf(before);
  const pathsBy = (find: (entity: Mapping) => string | undefined): string[] =>
    entities.flatMap((entity) => find(entity) ?? []);
  let paths: string[] = [];
  if (field.kind === 'rows' && field.target) {
    const rows = planned
      .earlierEntitiesOf(origins.of(field.target.tableName).table)
      .map(({ modelName }) => modelName);
    paths = pathsBy(
      ({ relations }) =>
        [...relations].find(
          ([, { method, target = '' }]) => method === 'owned' && rows.includes(target),
        )?.[0],
    );
  } else if (field.joinTable || (field.columnName && !field.generated && !field.isOwner)) {
    const { table, column } = field.joinTable
      ? origins.of(field.joinTable.table)
      : origins.of(model.tableName, field.columnName);
    if (column === undefined)
      paths = pathsBy(
        ({ relations }) => [...relations].find(([, relation]) => relation.table === table)?.[0],
      );
    else if (table === before) {
      paths = pathsBy((entity) => pathOfColumn(entity, column));
      // The entity has the new name already, as when a migration was deleted and is being written again.
      if (paths.length === 0 && column !== field.columnName)
        paths = [camelCase(field.target ? column.replace(/_id$/, '') : column)];
    }
  }
  return paths.length > 0 && paths[0] !== path ? [[paths[0], path]] : [];
}

/** A name is given up before another property takes it, by way of a spare one where two have swapped. */
function inSafeOrder(renames: Rename[]): Rename[] {
  if (renames.length === 0) return [];
  const free = renames.find(([, to]) => !renames.some(([from]) => from === to));
  if (free) return [free, ...inSafeOrder(renames.filter((each) => each !== free))];
  const [[from, to], ...rest] = renames;
  return [[from, `${from}~`], ...inSafeOrder([...rest, [`${from}~`, to]])];
}

function replacing(
  table: string,
  subject: { field: string } | { keyPart: number },
  up: Replacement[] = [],
  down: Replacement[] = [],
): Step[] {
  const [forward, back] = [up, down].map((replace) =>
    replace.length > 0 ? { ...subject, replace } : undefined,
  );
  return forward || back ? [step(table, forward, back)] : [];
}

function step(table: string, ...changes: [up?: HistoryChange, down?: HistoryChange]): Step {
  const [up, down] = changes.map((change) => (change ? [call('changeHistory', table, change)] : []));
  return { title: `change history of ${table}`, subjects: [table], up, down, isMinor: true };
}
