import { leavesOf, type Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { isWithheld } from '../model/withheld.js';
import { readProperty } from '../support/types.js';
import { readableFields } from './access/fields.js';
import { shownCodesOf, textOf } from './codes.js';
import { openToActor } from './naming.js';

const TELLING_NAME = /(^|\.)(city|town|company|phone)$/;

/**
 * The name of each record, and after a name that several share, what tells them apart: "Bob Jones (Leeds)".
 * That is the key, unless the actor may open them all, and a field that people know them by differs.
 */
export async function distinctNamesOf(model: ModelMetadata, records: readonly object[]): Promise<string[]> {
  const names = records.map((record) => model.nameOf(record));
  if (new Set(names).size === names.length) return names;
  const distinct = [...names];
  for (const name of new Set(names)) {
    const namesakes = records.filter((_record, index) => names[index] === name);
    if (namesakes.length === 1) continue;
    const areOpen = (await openToActor(model, namesakes)).length === namesakes.length;
    const details = (areOpen ? tellingFieldsOf(model) : [])
      .map((field) => namesakes.map((record) => detailOf(record, field)))
      .find((texts) => new Set(texts).size === texts.length);
    namesakes.forEach((record, index) => {
      distinct[records.indexOf(record)] = `${name} (${details?.[index] || `#${model.keyOf(record)}`})`;
    });
  }
  return distinct;
}

function tellingFieldsOf(model: ModelMetadata): Field[] {
  const fields = leavesOf(readableFields(model, model.fields)).filter((field) => !isWithheld(model, field));
  return [
    ...shownCodesOf(model),
    ...fields.filter(({ kind, name }) => kind === 'email' || (kind === 'text' && name === 'email')),
    ...fields.filter(({ kind, name }) => kind === 'text' && TELLING_NAME.test(name)),
    ...fields.filter(({ kind, tenant }) => kind === 'reference' && !tenant),
  ];
}

function detailOf(record: object, field: Field): string {
  if (!field.target) return textOf(record, field);
  const related = readProperty(record, field.name);
  return related instanceof Object ? ModelMetadata.targetOf(field).nameOf(related) : '';
}
