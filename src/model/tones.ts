import { PurlinError } from '../support/errors.js';
import { memo } from '../support/memo.js';
import { annotate } from './decorators.js';
import type { Choice, Field, Tone } from './field.js';

const TONES: readonly Tone[] = ['neutral', 'info', 'good', 'warning', 'danger'];

/** Whole labels only, so that "Not approved" never passes for good. */
const USUAL: Record<Exclude<Tone, 'neutral'>, RegExp> = {
  good: /^(accepted|active|approved|available|completed?|confirmed|delivered|done|enabled|finished|fulfilled|in stock|live|paid|passed|published|received|resolved|settled|success(ful)?|succeeded|valid|verified|won)$/,
  info: /^(assigned|booked|doing|in (progress|transit)|invoiced|issued|new|open|ordered|placed|planned|processing|running|scheduled|sent|shipped|started|submitted)$/,
  warning:
    /^(awaiting .+|back ?ordered|due|high|(in|under) review|on hold|partial(ly .+)?|paused|pending( .+)?|refunded|returned|unpaid|waiting( .+)?)$/,
  danger:
    /^(banned|blocked|cancell?ed|critical|declined|denied|error|expired|failed|invalid|late|lost|out of stock|overdue|refused|rejected|suspended|urgent|void(ed)?)$/,
};

/** Where a choice has both kinds, the first is only on the way, and must not look the same as the second. */
const AGREED = /^(accepted|approved|confirmed)$/i;
const FINISHED = /^(completed?|delivered|done|finished|fulfilled|paid|published|received|settled)$/i;

/**
 * On a choice: the colour and sign of each value's badge. One that is left out gets the tone that its name suggests.
 *
 * @example
 * \@Tones({ quoted: 'info', signed: 'good' }) stage!: 'lead' | 'quoted' | 'signed' | 'lost';
 */
export function Tones(tones: Readonly<Record<string | number, Tone>>): PropertyDecorator {
  for (const [value, tone] of Object.entries(tones)) {
    if (!TONES.includes(tone))
      throw new PurlinError(`@Tones() gives "${value}" the tone "${tone}". Use one of: ${TONES.join(', ')}.`);
  }
  return annotate({ tones });
}

/** By each choice's value. */
export const tonesOf = memo(
  ({ choices, tones = {} }: Field): ReadonlyMap<unknown, Tone> =>
    new Map(
      choices.map((choice) => [
        choice.value,
        Object.hasOwn(tones, choice.value) ? tones[choice.value] : usualTone(choice, choices),
      ]),
    ),
);

function usualTone({ label }: Choice, all: readonly Choice[]): Tone {
  if (AGREED.test(label) && all.some((other) => FINISHED.test(other.label))) return 'info';
  const [tone = 'neutral'] = Object.entries(USUAL).find(([, words]) => words.test(label.toLowerCase())) ?? [];
  return tone as Tone;
}
