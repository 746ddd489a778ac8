import type { ColumnShape } from '../../src/migrations/schema.js';
import { PurlinError } from '../../src/support/errors.js';
import {
  choicesOf,
  findChoice,
  historyReplacements,
  isNamedNumber,
  labelOf,
  matchChoices,
  reversed,
  rowOptions,
  type Choice,
  type Fates,
} from './choices.js';
import type { ColumnFlags } from './column-flags.js';
import type { Refusals, Way } from './refusals.js';
import type { Carry } from './table-changes.js';

export interface ChoiceChange {
  table: string;
  column: string;
  from: ColumnShape;
  to: ColumnShape;
  mayBeEmpty: boolean;
}

/** How the rows and the history of a column keep their meaning when its choices change. */
export function carryChoices(change: ChoiceChange, flags: ColumnFlags, refusals: Refusals): Carry {
  const { table, column, from, to, mayBeEmpty } = change;
  const place = `${table}.${column}`;
  const [old, next] = sidesOf(from, to);
  const fates: Fates = new Map();
  for (const text of flags.valuesOf('replace', table, column))
    fates.set(...readReplacement(change, text, old, next));
  const dropped = flags
    .valuesOf('dropChoice', table, column)
    .flatMap((given) => findChoice(given, old) ?? []);
  matchChoices(old, next, fates, dropped);

  const isOpen = !from.choices && from.type !== 'boolean';
  const taken = [...fates.values()];
  const likeliestFirst = next.toSorted(
    (one, other) => Number(taken.includes(one)) - Number(taken.includes(other)),
  );
  for (const choice of old.filter((each) => !isOpen && !fates.has(each) && !dropped.includes(each))) {
    const subject = `${place}.${labelOf(choice)}`;
    const clearing: Way[] = mayBeEmpty ? [['To take it out of the rows', '--replace', `${subject}=`]] : [];
    refusals.add(`${place} no longer has the choice ${labelOf(choice)}, which rows may hold.`, [
      ...likeliestFirst.map((each): Way => [
        `If it is now ${labelOf(each)}`,
        '--replace',
        `${subject}=${labelOf(each)}`,
      ]),
      ...clearing,
      ['If no row holds it, which the migration will check', '--drop-choice', subject],
      ['If a migration of yours has seen to the rows', '--keep-values', place],
    ]);
  }

  const back = reversed(fates);
  const isLossy = back.size < fates.size;
  return {
    up: rowOptions(old, next, fates),
    down: rowOptions(next, old, back),
    downComment: isLossy ? 'Choices that were merged or taken out do not come back.' : undefined,
    history: {
      up: from.choices
        ? historyReplacements(
            old.filter((each) => findChoice(labelOf(each), choicesOf(from))),
            fates,
          )
        : [],
      down: to.choices ? historyReplacements(next, back) : [],
    },
  };
}

/** Without choices, a side is taken to have the other's. In a text, a numeric enum's members are their names. */
function sidesOf(from: ColumnShape, to: ColumnShape): [Choice[], Choice[]] {
  const sideOf = (own: ColumnShape, other: ColumnShape): Choice[] => {
    if (own.choices || own.type === 'boolean') return [...choicesOf(own)];
    return choicesOf(other).map((choice) =>
      own.type === 'text' && isNamedNumber(choice) ? { value: labelOf(choice) } : choice,
    );
  };
  return [sideOf(from, to), sideOf(to, from)];
}

/** `doing=active`, or `doing=` for none. The old value may be one that never was a choice. */
function readReplacement(
  { table, column, from, mayBeEmpty }: ChoiceChange,
  text: string,
  old: Choice[],
  next: Choice[],
): [Choice, Choice | null] {
  const refusal = (problem: string): Error =>
    new PurlinError(`--replace ${table}.${column}.${text}: ${problem}`);
  const signs = [...text.matchAll(/=/g)].map(({ index }) => index);
  const sign = signs.find((index) => findChoice(text.slice(index + 1), next) || index === text.length - 1);
  if (sign === undefined)
    throw refusal(`end it with = and one of the choices: ${next.map(labelOf).join(', ')}.`);
  const [given, fate = null] = [text.slice(0, sign), findChoice(text.slice(sign + 1), next)];
  if (!fate && !mayBeEmpty) throw refusal('the column is required, so name a choice after the = sign.');
  const known = findChoice(given, old);
  if (known) return [known, fate];
  if (from.type === 'integer' && !/^-?\d+$/.test(given))
    throw refusal(
      `the column has no choice ${given}. Give its number, or one of: ${old.map(labelOf).join(', ')}.`,
    );
  return [{ value: given }, fate];
}
