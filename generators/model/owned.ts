import type { RelationMapping } from './mappings.js';
import { camelCase } from 'change-case';
import type { ClassDeclaration } from 'ts-morph';
import type { AppSource } from './app-source.js';
import type { FieldDescription, ModelDescription } from './description.js';
import { modelsIn } from './find-models.js';
import { namedAlike, referencesTo } from './inverse.js';
import { entriesOf } from './literals.js';
import { argumentsOf, lineageOf, propertiesOf } from './properties.js';
import { shapeOf } from './read-type.js';
import type { Reading } from './reading.js';
import { constantOf } from './syntax.js';

const ownedBySource = new WeakMap<AppSource, [owner: ClassDeclaration, row: ClassDeclaration][]>();

/** The models that hold a class as `@Owned()` rows. The class itself may not tell. */
export function ownersOf(row: ClassDeclaration, source: AppSource): ClassDeclaration[] {
  const pairs = ownedBySource.get(source) ?? findOwned(source);
  ownedBySource.set(source, pairs);
  return pairs.filter(([, owned]) => owned === row).map(([owner]) => owner);
}

function findOwned(source: AppSource): [ClassDeclaration, ClassDeclaration][] {
  // Reading every property of every model is slow, and few of them own rows.
  const mayOwn = (type: ClassDeclaration): boolean =>
    lineageOf(type).some((each) => each.getSourceFile().getFullText().includes('Owned'));
  const files = source.modelFiles.filter((file) => file.getClasses().some(mayOwn));
  return modelsIn(files).flatMap((owner) =>
    propertiesOf(owner)
      .filter((property) => argumentsOf(property, 'Owned'))
      .map((property) => shapeOf(property, source))
      .flatMap((shape): [ClassDeclaration, ClassDeclaration][] =>
        shape.is === 'class' ? [[owner, shape.declaration]] : [],
      ),
  );
}

/** Ties each `@Owned()` list to the rows' reference to their parent, which is made up if they declare none. */
export function adoptRows(model: ModelDescription, reading: Reading): void {
  for (const field of model.fields) {
    const { kind, target: row } = field;
    if (kind !== 'rows' || !row) continue;
    const problem = problemWith(model, row);
    if (problem) {
      reading.report(field, problem);
      continue;
    }
    const back = backReference(model, field, row, reading);
    if (!back) continue;
    Object.assign(back, { isOwner: true, settable: false });
    field.inverse = back.name;
    row.owner = model;
    if (keepsOrder(model, field, row, reading))
      row.position = { column: mappedListOf(model, field, row, reading)?.position };
  }
}

/** Unless `@Owned()` says, a table that exists stays as it is, and rows whose keys are typed in go by those. */
function keepsOrder(
  model: ModelDescription,
  field: FieldDescription,
  row: ModelDescription,
  reading: Reading,
): boolean {
  const [options] = reading.argumentsOn(field, 'Owned');
  const said = constantOf(entriesOf(options)?.get('ordered'));
  if (row.decorated) return false;
  if (typeof said === 'boolean') return said;
  const mapped = mappedListOf(model, field, row, reading);
  if (mapped) return mapped.position !== undefined;
  return (
    row.keys.every(({ generated }) => generated) &&
    !(reading.mappings.get(row) && reading.mappings.get(model))
  );
}

/** A list that has been renamed is known by its rows, as no two lists share a class. */
function mappedListOf(
  model: ModelDescription,
  field: FieldDescription,
  row: ModelDescription,
  reading: Reading,
): RelationMapping | undefined {
  const relations = [...(reading.mappings.get(model)?.relations.values() ?? [])];
  const names = [row.name, reading.mappings.get(row)?.modelName];
  return (
    reading.relationOf(model, field.name) ??
    relations.find(({ method, target }) => method === 'owned' && names.includes(target))
  );
}

function problemWith(model: ModelDescription, row: ModelDescription): string | undefined {
  if (row === model) return 'cannot own rows of its own class. Remove @Owned().';
  if (row.owner)
    return `cannot own ${row.name}, as a list of ${row.owner.name} does. Give each list a class of its own.`;
  if (!row.fields.some(({ kind }) => kind === 'rows')) return undefined;
  return `owns ${row.name}, which has @Owned() rows itself. Rows go one level deep: remove one @Owned().`;
}

function backReference(
  model: ModelDescription,
  field: FieldDescription,
  row: ModelDescription,
  reading: Reading,
): FieldDescription | undefined {
  const mapped = reading.relationOf(model, field.name);
  const name = (mapped?.method === 'owned' && mapped.inverse) || camelCase(model.name);
  const declared = referencesTo(model, row);
  // An optional reference, such as the order that a line was moved from, is not the way to its parent.
  const candidates = declared.filter(({ required }) => required);
  const back =
    declared.find((each) => each.name === name) ??
    (candidates.length > 1 ? namedAlike(field, candidates, [model, row]) : candidates[0]);
  if (back) return back;
  if (candidates.length > 1) {
    return reading.report(
      field,
      `could belong by ${candidates.map((each) => `${row.name}.${each.name}`).join(' or ')}. Name the parent's one ${name}.`,
    );
  }
  if (row.fields.some((each) => each.name === name)) {
    return reading.report(
      field,
      `needs a way back from its rows, and ${row.name}.${name} is taken. Give ${row.name} a property of the type ${model.name}.`,
    );
  }
  const made: FieldDescription = {
    name,
    label: model.label,
    kind: 'reference',
    target: model,
    required: true,
    unique: false,
    isKey: false,
    generated: false,
    settable: false,
    hasInitializer: false,
    decorators: [],
  };
  row.fields.push(made);
  return made;
}
