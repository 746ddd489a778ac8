import { PurlinError } from '../support/errors.js';
import { capitalize } from '../support/words.js';
import type { Field } from './field.js';
import { kinds } from './kinds.js';

/** Refuses a format or a tone that would have no effect. `title` is `Invoice.total`. */
export function checkLooks({ kind, format, tones, choices }: Field, title: string): void {
  if (format && !kinds[kind].numeric)
    throw new PurlinError(
      `${title} has @${capitalize(format.as)}(), which is for a number or a @Decimal(). Remove it, or change the type.`,
    );
  if (!tones) return;
  if (kind !== 'choice')
    throw new PurlinError(
      `${title} has @Tones(), which is for a choice, such as 'open' | 'paid'. Remove it.`,
    );
  const values = choices.map(({ value }) => String(value));
  const unknown = Object.keys(tones).find((value) => !values.includes(value));
  if (unknown !== undefined)
    throw new PurlinError(
      `${title} has a tone for "${unknown}", but its choices are: ${values.join(', ')}. If the choice is new, scaffold the model again.`,
    );
}
