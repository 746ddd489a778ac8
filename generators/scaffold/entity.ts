import type { App } from '../app/app.js';
import type { Exported, FieldDescription, ModelDescription } from '../model/description.js';
import { columnTypeOf, tablesOf } from '../model/tables.js';
import type { Plan } from '../plan/plan.js';
import { areaFileOf } from './area.js';

type Use = (symbol: Exported) => string;

export function planEntity(app: App, model: ModelDescription): Plan {
  const { area, name, entity, fields } = model;
  const context = {
    model,
    area,
    columns: fields.filter(({ target }) => !target),
    relations: fields.filter(({ target }) => target),
    columnCode,
    relationCode,
  };
  return {
    subject: { area, name },
    files: [app.templates.render('scaffold/entity.ts', entity.file, context)],
    registrations: [{ file: areaFileOf(area), list: 'entities', symbol: entity }],
    options: { model: model.file, tables: tablesOf([model]).map((table) => table.name) },
  };
}

/** `column.text({ length: 80, unique: true })` */
function columnCode(field: FieldDescription, use: Use): string {
  const options = optionsCode({
    name: field.columnName !== field.name && field.columnName,
    length: field.maxLength,
    primary: field.isKey,
    generated: field.generated && (field.kind !== 'uuid' || 'uuid'),
    nullable: !field.required,
    unique: field.unique,
  });
  const call = (method: string, ...args: unknown[]): string =>
    `column.${method}(${[...args, ...options].join(', ')})`;
  if (field.choices) return call(field.kind, choicesCode(field.choices, use));
  if (field.kind === 'decimal') return call('decimal', field.precision, field.scale);
  return call(columnTypeOf(field));
}

/** `relation.reference(() => Category, { column: 'category_id' })` */
function relationCode(field: FieldDescription & { target: ModelDescription }, use: Use): string {
  const target = `() => ${use(field.target)}`;
  if (field.kind === 'collection') return `relation.collection(${target}, ${JSON.stringify(field.inverse)})`;
  return `relation.reference(${target}, ${optionsCode({ column: field.columnName, nullable: !field.required })})`;
}

function choicesCode(
  { values, names, enum: type }: NonNullable<FieldDescription['choices']>,
  use: Use,
): string {
  if (type) return use(type);
  return JSON.stringify(
    names ? Object.fromEntries(names.map((name, index) => [name, values[index]])) : values,
  );
}

/** The options that are set, as one argument; or no argument. */
function optionsCode(options: Record<string, unknown>): string[] {
  const set = Object.entries(options).filter(([, value]) => value);
  return set.length > 0 ? [JSON.stringify(Object.fromEntries(set))] : [];
}
