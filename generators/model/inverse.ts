import { noCase } from 'change-case';
import pluralize from 'pluralize';
import type { FieldDescription, ModelDescription } from './description.js';

/** The one candidate that is named as `field` is, the models' own names aside: `buyer` for `buyerOrders`. */
export function namedAlike(
  field: FieldDescription,
  candidates: FieldDescription[],
  models: ModelDescription[],
): FieldDescription | undefined {
  const common = models.flatMap(({ name }) => wordsOf(name));
  const telling = ({ name }: FieldDescription): string =>
    wordsOf(name)
      .filter((word) => !common.includes(word))
      .join();
  const [alike, rival] = candidates.filter((candidate) => telling(candidate) === telling(field));
  return rival ? undefined : alike;
}

export function referencesTo(model: ModelDescription, from: ModelDescription): FieldDescription[] {
  return from.fields.filter(({ kind, target }) => kind === 'reference' && target === model);
}

function wordsOf(name: string): string[] {
  return noCase(name)
    .split(' ')
    .map((word) => pluralize.singular(word));
}
