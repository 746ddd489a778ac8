import type { Field } from '../../model/field.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { restrictedActor } from './declared.js';
import { may, mayReadField, mayWriteField } from './rights.js';

type Test = (model: ModelMetadata, field: Field) => boolean;

/** Of these fields of `model`, and of their members and cells, those that exist for the actor. */
export function readableFields(model: ModelMetadata, fields: readonly Field[]): readonly Field[] {
  return restrictedActor() ? narrowed(model, fields, mayReadField) : fields;
}

/** Likewise, those that a form or a file of the actor's can set. */
export function enterableFields(model: ModelMetadata, fields: readonly Field[]): readonly Field[] {
  return restrictedActor() ? narrowed(model, fields, mayEnterField) : fields;
}

/** Nobody can choose among records that they may not see, though they see the name of the one that is chosen. */
export function mayEnterField(model: ModelMetadata, field: Field): boolean {
  const isChosen = field.target !== undefined && field.kind !== 'rows';
  return mayWriteField(model, field) && (!isChosen || may('read', ModelMetadata.targetOf(field)));
}

function narrowed(model: ModelMetadata, fields: readonly Field[], passes: Test): readonly Field[] {
  const kept = fields
    .filter((field) => passes(model, field))
    .map((field) => {
      if (field.kind !== 'embedded' && field.kind !== 'rows') return field;
      const holder = field.kind === 'rows' ? ModelMetadata.targetOf(field) : model;
      const all =
        field.members ??
        holder.fields.filter(
          ({ name, generated, kind }) => name !== field.inverse && !generated && kind !== 'collection',
        );
      const members = narrowed(holder, all, passes);
      return members === all ? field : { ...field, members };
    });
  return kept.length === fields.length && kept.every((field, index) => field === fields[index])
    ? fields
    : kept;
}
