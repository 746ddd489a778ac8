import { describeType, tableOf } from '../../src/databases/schema/table.js';
import type { ColumnShape } from '../../src/migrations/schema.js';
import type { Field } from '../../src/model/field.js';
import type { ModelMetadata } from '../../src/model/model-metadata.js';
import type { RecordingSchema } from '../migrations/recording-schema.js';
import { changesTo } from '../migrations/table-changes.js';
import { columnsOf, leavesOf } from '../model/columns.js';
import type { FieldDescription, ModelDescription } from '../model/description.js';
import { generatedKinds } from '../model/kinds.js';
import { tablesOf } from '../model/tables.js';

export interface Drift {
  /** Where it is one property's. */
  property?: string;
  problem: string;
}

/** How a model's class differs from what the running app learns from its entity. */
export function entityDrift(model: ModelDescription, mapped: ModelMetadata): Drift[] {
  const leaves = leavesOf(model);
  const gone = [...mapped.storedFields, ...mapped.listFields].filter(
    ({ name }) => !leaves.some(({ path }) => path === name),
  );
  return [
    ...leaves.flatMap(({ path, field }) => {
      const stored = mapped.findField(path);
      const title = `${model.name}.${path}`;
      if (!stored) return { property: path, problem: `${title} is not in its entity, so it is never saved.` };
      const theirs = traitsOf(
        stored,
        stored.choices.map(({ value }) => value),
        stored.target?.().name,
      );
      const ours = traitsOf(
        { ...field, maxLength: field.maxLength ?? stored.maxLength },
        field.choices?.values,
        field.target?.name,
      );
      const index = ours.findIndex((trait, place) => trait !== theirs[place]);
      return index < 0
        ? []
        : { property: path, problem: `${title} is ${ours[index]}, but ${theirs[index]} in its entity.` };
    }),
    ...gone.map(({ name }) => ({
      problem: `The entity of ${model.name} has "${name}", which the class lacks.`,
    })),
  ];
}

/** How a model's tables differ from those that the migrations make. */
export function tableDrift(model: ModelDescription, schema: RecordingSchema): Drift[] {
  const propertyOf = (column: string): string | undefined =>
    leavesOf(model).find(({ field }) => columnsOf(field).some(({ name }) => name === column))?.path;
  return tablesOf([model]).flatMap((table): Drift[] => {
    const { name } = table;
    if (schema.views.has(name)) return [];
    if (!schema.tables.has(name)) return [{ problem: `No migration creates the table ${name}.` }];
    const { added, dropped, changed, keyChanged, addedRules, droppedRules } = changesTo(
      name,
      tableOf(table.columns, table),
      schema,
    );
    const drifts = [
      ...added.map(([column]) => ({
        property: propertyOf(column),
        problem: `No migration adds the column ${name}.${column}.`,
      })),
      ...dropped.map(([column]) => ({
        problem: `The migrations make a column ${name}.${column}, which ${model.name} lacks.`,
      })),
      ...changed.map(({ name: column, from, to }) => ({
        property: propertyOf(column),
        problem: `${name}.${column} is ${describeShape(from)} in the migrations, but ${describeShape(to)} in the model.`,
      })),
    ];
    const rulesDiffer =
      keyChanged || [addedRules, droppedRules].flatMap(Object.values).some(({ length }) => length > 0);
    return drifts.length === 0 && rulesDiffer
      ? [{ problem: `The keys or indexes of ${name} in the migrations are not those of ${model.name}.` }]
      : drifts;
  });
}

type Traits = Pick<Field, 'required' | 'unique' | 'isKey' | 'maxLength' | 'precision' | 'scale'> &
  Pick<FieldDescription, 'kind'>;

function traitsOf(
  { kind, required, unique, isKey, maxLength, precision, scale }: Traits,
  choices: unknown[] = [],
  target?: string,
): string[] {
  const isList = target !== undefined && kind !== 'reference';
  return [
    target
      ? `${isList ? 'a list of' : 'a reference to'} ${target}`
      : choices.length > 0
        ? `one of ${choices.toSorted().join(', ')}`
        : storageOf(kind),
    isList ? '' : required ? 'required' : 'optional',
    isKey ? 'in the key' : unique ? 'unique' : 'not unique',
    kind === 'decimal' ? `decimal(${precision}, ${scale})` : '',
    maxLength && choices.length === 0 ? `at most ${maxLength} long` : 'of any length',
  ];
}

function storageOf(kind: FieldDescription['kind']): string {
  const { column } = generatedKinds[kind];
  return column ? `of type ${column.type}` : kind;
}

function describeShape(shape: ColumnShape): string {
  const byDefault = shape.default === undefined ? '' : ` with the default ${JSON.stringify(shape.default)}`;
  return `${shape.nullable ? 'an optional' : 'a required'} ${describeType(shape)}${byDefault}`;
}
