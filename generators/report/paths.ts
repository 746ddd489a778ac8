import { PurlinError } from '../../src/support/errors.js';
import { suggest } from '../check/suggest.js';
import type { FieldDescription, ModelDescription } from '../model/description.js';

/** As many as `summarize` has types for. */
const MOST_STEPS = 3;

/** A field that a flag names, and the way to it from the model that is summarized. */
export interface NamedField {
  path: string;
  steps: FieldDescription[];
  field: FieldDescription;
  /** The owned rows or the children that the way leads into. */
  list?: FieldDescription;
  /** The way follows a reference. */
  isRelated: boolean;
  refuse(reason: string): never;
}

/** Owned rows have no list of their own, so they are summarized through their owner. */
export function summarizedModelOf(model: ModelDescription): {
  model: ModelDescription;
  rows?: FieldDescription;
} {
  const { owner } = model;
  if (!owner) return { model };
  if (owner.owner)
    throw new PurlinError(
      `${model.name} lies two lists deep, and a report reaches one. Give --model ${owner.name}.`,
    );
  return {
    model: owner,
    rows: owner.fields.find(({ kind, target }) => kind === 'rows' && target?.name === model.name),
  };
}

/** `typed` is the flag's value, for messages. */
export function fieldNamed(given: ModelDescription, flag: string, path: string, typed = path): NamedField {
  const refuse = (reason: string): never => {
    throw new PurlinError(`--${flag} ${typed}: ${reason}`);
  };
  const walked: FieldDescription[] = [];
  let holder: { name: string; fields?: FieldDescription[] } = given;
  for (const name of path.split('.')) {
    const known = holder.fields ?? refuse(`${holder.name} is a plain value, and has no "${name}".`);
    const field =
      known.find((each) => each.name === name) ??
      refuse(
        `${holder.name} has no field "${name}". ${suggest(
          name,
          known.map((each) => each.name),
          'It has',
        )}`,
      );
    if (isSecret(field)) refuse(`${name} is secret, and a report would give it away.`);
    walked.push(field);
    holder = field.target ?? { name: field.embedded?.name ?? name, fields: field.members };
  }
  const { rows } = summarizedModelOf(given);
  const steps = !rows ? walked : walked[0].isOwner ? walked.slice(1) : [rows, ...walked];
  const [first, field] = [steps[0], steps.at(-1)];
  if (!field)
    return refuse(
      `Name one of the fields of ${walked[0].name}, as in ${walked[0].name}.${given.owner?.key.name}.`,
    );
  if (steps.length > MOST_STEPS)
    refuse(`A report follows at most ${MOST_STEPS} steps from ${summarizedModelOf(given).model.name}.`);
  const isList = ({ kind }: FieldDescription): boolean => ['rows', 'collection', 'references'].includes(kind);
  const several = steps.slice(0, -1).find((step) => isList(step) && (step !== first || isManyToMany(step)));
  if (several) refuse(`A record may have several ${several.name}, so it would be counted several times.`);
  return {
    path: steps.map(({ name }) => name).join('.'),
    steps,
    field,
    list: steps.length > 1 && isList(first) ? first : undefined,
    isRelated: steps.slice(0, -1).some(({ kind }) => kind === 'reference'),
    refuse,
  };
}

export function isSecret({ kind, decorators }: FieldDescription): boolean {
  return kind === 'password' || decorators.some(({ name }) => name === 'Secret' || name === 'Exclude');
}

function isManyToMany({ kind, target, inverse }: FieldDescription): boolean {
  return kind === 'references' || target?.fields.find(({ name }) => name === inverse)?.kind === 'references';
}
