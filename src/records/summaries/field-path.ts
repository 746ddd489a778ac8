import type { Field } from '../../model/field.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { isWithheld } from '../../model/withheld.js';
import { PurlinError } from '../../support/errors.js';
import { hiddenFieldError } from '../access/queries.js';
import { mayReadField, requireRight } from '../access/rights.js';

/** The way from a model to a field: into one of its lists, perhaps, and then along references. */
export interface FieldPath {
  /** Owned rows, or children. */
  list?: Field;
  references: readonly Field[];
  field: Field;
}

/** Refuses a path on which anything is hidden from the actor, or is never given out. */
export function followPath(start: ModelMetadata, path: string): FieldPath {
  const steps: Field[] = [];
  for (let [model, rest] = [start, path]; ;) {
    const relation = model.findField(rest)
      ? undefined
      : [...model.storedFields, ...model.fields].find(
          ({ name, target }) => target && rest.startsWith(`${name}.`),
        );
    const field = relation ?? model.field(rest);
    if (!mayReadField(model, field)) throw hiddenFieldError(model);
    if (isWithheld(model, field))
      throw new PurlinError(`${model.type.name}.${field.name} is secret, and a summary would give it away.`);
    if (!relation) {
      const list = steps[0]?.kind === 'reference' ? undefined : steps.shift();
      return { list, references: steps, field };
    }
    if (relation.kind !== 'reference' && (steps.length > 0 || !isListOfChildren(relation))) {
      throw new PurlinError(
        `A summary of ${start.type.name} cannot follow "${path}". It can go into the model's own rows or children, and along references.`,
      );
    }
    steps.push(relation);
    [model, rest] = [ModelMetadata.targetOf(relation), rest.slice(relation.name.length + 1)];
    requireRight('read', model);
  }
}

/** Each of its records belongs to one parent, which a many-to-many's do not. */
export function isListOfChildren(field: Field): boolean {
  const isList = field.kind === 'rows' || field.kind === 'collection';
  return isList && ModelMetadata.targetOf(field).findField(field.inverse ?? '')?.kind === 'reference';
}
