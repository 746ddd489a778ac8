import { describeType, hasList } from '../../src/databases/schema/table.js';
import type { ColumnShape } from '../../src/migrations/schema.js';
import type { Field } from '../../src/model/field.js';
import type { ModelMetadata } from '../../src/model/model-metadata.js';
import type { RecordingSchema } from '../migrations/recording-schema.js';
import { choicesOf } from '../migrations/choices.js';
import { changedChecks } from '../migrations/declared-checks.js';
import { changesTo, sameStorage } from '../migrations/table-changes.js';
import { wantedTable, type TableDefinition } from '../migrations/table-definition.js';
import { columnsOf, leavesOf } from '../model/columns.js';
import type { FieldDescription, ModelDescription } from '../model/description.js';
import { generatedKinds } from '../model/kinds.js';
import { tablesOf } from '../model/tables.js';
import { isUniqueOverall } from '../model/tenancy.js';

export interface Drift {
  /** Where it is one property's. */
  property?: string;
  problem: string;
  isWarning?: boolean;
  /** The problem ends with what to do. */
  hasRemedy?: boolean;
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
        { ...field, unique: isUniqueOverall(field), maxLength: field.maxLength ?? stored.maxLength },
        field.choices?.values,
        field.target?.name,
      );
      if (field.kind === 'rows') {
        ours.push(field.target?.position ? 'ordered' : 'not ordered');
        theirs.push(stored.position ? 'ordered' : 'not ordered');
      }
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
      wantedTable(table),
      schema,
      table,
    );
    const pending = takeDeclared(addedRules, table);
    const drifts = [
      ...added.map(([column]) => ({
        property: propertyOf(column),
        problem: `No migration adds the column ${name}.${column}.`,
      })),
      ...dropped.map(([column]) => ({
        problem: `The migrations make a column ${name}.${column}, which ${model.name} lacks.`,
      })),
      ...changed
        .filter(({ from, to }) => !sameStorage(from, to))
        .map(({ name: column, from, to }) => ({
          property: propertyOf(column),
          problem: `${name}.${column} is ${describeShape(from)} in the migrations, but ${describeShape(to)} in the model.`,
        })),
    ];
    const rulesDiffer =
      keyChanged || [addedRules, droppedRules].flatMap(Object.values).some(({ length }) => length > 0);
    const { columns } = schema.table(name);
    const inMeaning = changed
      .filter(({ from, to }) => sameStorage(from, to))
      .map(({ name: column, from, to }) => ({
        property: propertyOf(column),
        problem:
          from.derived !== to.derived
            ? `${name}.${column} is ${describeSource(from)} in the migrations, but ${describeSource(to)} in the model, so its rows may be wrong.`
            : `The rows of ${name}.${column} hold ${describeMeaning(from)}, but the model has ${describeMeaning(to)}.`,
        // Only what a migration or the notes record is sure to be newer than the first release.
        isWarning:
          from.derived === to.derived &&
          (schema.recalled.has(columns.get(column) ?? from) || !(from.choices ?? from.holds)),
      }));
    const inKeys = `The keys or indexes of ${name} in the migrations are not those of ${model.name}.`;
    return [
      ...(drifts.length === 0 && rulesDiffer ? [{ problem: inKeys }] : drifts),
      ...inMeaning,
      ...ruleDrift(table, pending, schema),
    ];
  });
}

/** Takes the rules that an entity lists out of `added`, and describes them. */
function takeDeclared(
  added: Record<'unique' | 'indexes', string[][]>,
  { declared }: TableDefinition,
): string[] {
  return (['unique', 'indexes'] as const).flatMap((list) => {
    const taken = added[list].filter((columns) => hasList(declared?.[list] ?? [], columns));
    added[list] = added[list].filter((columns) => !taken.includes(columns));
    return taken.map(
      (columns) => `the ${list === 'unique' ? 'unique rule' : 'index'} over ${columns.join(' and ')}`,
    );
  });
}

function ruleDrift(table: TableDefinition, pending: string[], schema: RecordingSchema): Drift[] {
  const { added, dropped } = changedChecks(table, schema);
  const missing = [...pending, ...added.map(([check]) => `the check ${check}`)];
  return [
    ...missing.map((rule) => ({
      problem: `No migration gives ${table.name} ${rule}, so it does not hold.`,
      isWarning: true,
    })),
    ...[...(table.declared?.problems ?? []), ...(table.declared?.unmigrated ?? [])].map((problem) => ({
      problem,
      isWarning: true,
      hasRemedy: true,
    })),
    ...dropped.map(([check]) => ({
      problem: `The migrations give ${table.name} a check ${check} that its entity does not have.`,
    })),
  ];
}

function describeSource({ derived = 'typed in' }: ColumnShape): string {
  return derived.includes(' of ') ? `the ${derived}` : derived;
}

function describeMeaning(shape: ColumnShape): string {
  if (!shape.choices) return shape.holds ? { html: 'markup', file: 'files' }[shape.holds] : 'plain values';
  const choices = choicesOf(shape).map(({ name, value }) => (name ? `${name} = ${value}` : value));
  return `the choices ${choices.join(', ')}`;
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
