import { camelCase, noCase } from 'change-case';
import pluralize from 'pluralize';
import type { FieldDescription, ModelDescription } from './description.js';
import { UnreadableField } from './read-field.js';

/** The reference that points back from a collection's items. Of several, the entity or else the names say which. */
export function inverseOf(
  model: ModelDescription,
  collection: FieldDescription,
  items: ModelDescription,
  mapped?: string,
): string {
  const back = items.fields.filter(({ kind, target }) => kind === 'reference' && target === model);
  if (back.length === 0) {
    throw new UnreadableField(
      `is many-to-many, which is not supported. For one-to-many, give ${items.name} a property of the type ${model.name}.`,
    );
  }
  if (back.length === 1) return back[0].name;
  if (mapped !== undefined && back.some(({ name }) => name === mapped)) return mapped;

  const telling = (name: string): string[] =>
    wordsOf(name).filter((word) => !wordsOf(`${model.name} ${items.name}`).includes(word));
  const wanted = telling(collection.name).join();
  const [alike, rival] = back.filter(({ name }) => telling(name).join() === wanted);
  if (alike && !rival) return alike.name;
  const examples = back.map(({ name }) => camelCase(`${name} ${items.pluralName}`));
  throw new UnreadableField(
    `could list by ${back.map(({ name }) => `${items.name}.${name}`).join(' or ')}. Name it after one: ${examples.join(' or ')}.`,
  );
}

function wordsOf(name: string): string[] {
  return noCase(name)
    .split(' ')
    .map((word) => pluralize.singular(word));
}
