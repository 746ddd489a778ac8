import { keyOf, type Table } from '../../src/databases/schema/table.js';
import type { Exported, ModelDescription } from '../model/description.js';
import { pathOfColumn, type Mapping } from '../model/mappings.js';
import { meaningOf } from '../model/tables.js';
import { EarlierSource, type PropertyPlace } from './earlier-source.js';
import { leafAt, type PlannedModels } from './planned-models.js';
import type { RecordingSchema } from './recording-schema.js';
import type { Origins } from './origins.js';
import type { Meaning, NotedTable } from './table-notes.js';

/**
 * Completes the tables whose migrations do not say what their values mean: from the entities as they were last
 * generated, and where those are silent, from earlier source. What nothing contradicts is as the model has it now.
 */
export function recallMeanings(planned: PlannedModels, schema: RecordingSchema, origins: Origins): void {
  const source = new EarlierSource(planned.root);
  for (const model of planned.models) {
    const table = schema.tables.get(model.tableName);
    if (!table || schema.noted.has(table)) continue;
    const before = origins.of(model.tableName).table;
    const entities = planned.earlierEntitiesOf(before);
    const isDescribed = entities.length > 0 || model.decorated !== undefined;
    if (isDescribed && (schema.madeBy.get(table) ?? '') > schema.notes.since) continue;

    const noted: NotedTable = { after: schema.lastMigration, table: before, columns: {} };
    for (const [name, column] of table.columns) {
      if (column.choices || column.holds) continue;
      const old = origins.of(model.tableName, name).column;
      if (old === undefined) continue;
      const { isGuess, ...meaning } = recall(model, name, old, entities, source);
      Object.assign(column, meaning);
      schema.recalled.set(column, isGuess ? 'guessed' : 'read');
      if (meaning.choices || meaning.holds) noted.columns[old] = meaning;
    }
    const key = keyOrderOf(model, table);
    if (key.length > 1) {
      schema.orderKey(table, key);
      noted.key = key.map((name) => origins.of(model.tableName, name).column ?? name);
    }
    schema.notes.meanings.push(noted);
    schema.noted.add(table);
  }
}

function recall(
  model: ModelDescription,
  column: string,
  oldColumn: string,
  entities: Mapping[],
  source: EarlierSource,
): Meaning & { isGuess?: boolean } {
  if (model.decorated) {
    const table = model.decorated.tables.find(({ name }) => name === model.tableName);
    return { choices: table?.columns[column]?.choices };
  }
  const leaf = leafAt(model, column);
  const now = leaf && !leaf.field.target ? meaningOf(leaf.field) : {};
  const entity = entities.find((each) => pathOfColumn(each, oldColumn) !== undefined);
  const path = entity && pathOfColumn(entity, oldColumn);
  if (!entity || path === undefined) return now;
  if (entity.relations.has(path)) return {};

  const { method, choices, enum: type } = entity.types.get(path) ?? {};
  if (method === undefined) return now;
  if (method === 'file') return { holds: 'file' };
  if (type) {
    const { members, hasChanged } = source.enumOf(type);
    return { choices: members ?? now.choices, isGuess: hasChanged };
  }
  if (method === 'choice' || method === 'choices') return { choices: choices ?? now.choices };
  if (method !== 'text' || !leaf) return {};

  const isHtml = now.holds === 'html';
  const place = placeOf(model, leaf.path);
  const before = path.includes('.')
    ? place
    : { name: entity.modelName, file: entity.modelFile ?? model.file };
  const isGuess = source.htmlHasChanged({ ...before, property: path.replace(/.*\./, '') }, place, isHtml);
  return { holds: isHtml !== isGuess ? 'html' : undefined, isGuess };
}

/** In the model, or in the embedded class that has the property. */
function placeOf(
  { name, file, fields }: Exported & Pick<ModelDescription, 'fields'>,
  path: string,
): PropertyPlace {
  const [property, ...rest] = path.split('.');
  const { embedded, members = [] } = fields.find((field) => field.name === property) ?? {};
  return embedded ? placeOf({ ...embedded, fields: members }, rest.join('.')) : { name, file, property };
}

/** A released app may have reordered its keys, so the model's order is the one that history has now. */
function keyOrderOf(model: ModelDescription, table: Table): string[] {
  const wanted = model.keys.flatMap(({ columnName }) => columnName ?? []);
  return keyOf(table).toSorted((one, other) => wanted.indexOf(one) - wanted.indexOf(other));
}
