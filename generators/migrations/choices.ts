import type { ColumnChoices, ColumnShape, Replacement } from '../../src/migrations/schema.js';

export interface Choice {
  value: string | number;
  /** For a member of an enum. */
  name?: string;
}

/** What becomes of each old choice: a new one, or null to be taken out. One that is missing may be in no row. */
export type Fates = Map<Choice, Choice | null>;

const TRUTHS: Choice[] = [{ value: 'false' }, { value: 'true' }];

export function choicesOf({ choices, type }: ColumnShape): Choice[] {
  if (!choices) return type === 'boolean' ? TRUTHS : [];
  if (Array.isArray(choices)) return choices.map((value) => ({ value }));
  return Object.entries(choices).map(([name, value]) => ({ name, value }));
}

/** In any order. */
export function sameChoices(one?: ColumnChoices, other?: ColumnChoices): boolean {
  const textOf = (choices?: ColumnChoices): string =>
    String(
      choicesOf({ type: 'text', choices })
        .map((choice) => JSON.stringify(choice))
        .sort(),
    );
  return textOf(one) === textOf(other);
}

export function labelOf({ name, value }: Choice): string {
  return name ?? String(value);
}

export function findChoice(given: string, choices: Choice[]): Choice | undefined {
  return choices.find(({ name }) => name === given) ?? choices.find(({ value }) => String(value) === given);
}

/** Each is a reason to take two choices for the same. The first that holds wins. */
const SIGNS: ((old: Choice, next: Choice) => boolean)[] = [
  (old, next) => old.name !== undefined && old.name === next.name,
  // A number means what its name says, so under another name it may be another thing.
  (old, next) => String(old.value) === String(next.value) && !(isNamedNumber(old) && isNamedNumber(next)),
  (old, next) => (isNamedNumber(old) || isNamedNumber(next)) && plain(labelOf(old)) === plain(labelOf(next)),
];

/** Adds to `fates` the old choices that are beyond doubt among the new. */
export function matchChoices(old: Choice[], next: Choice[], fates: Fates, dropped: Choice[]): void {
  const matched = new Set<Choice>();
  for (const isSame of SIGNS) {
    for (const choice of old.filter((each) => !fates.has(each) && !dropped.includes(each))) {
      const match = next.find((each) => !matched.has(each) && isSame(choice, each));
      if (!match) continue;
      fates.set(choice, match);
      matched.add(match);
    }
  }
}

/** The way back. Of choices that were merged, it keeps the one that was there before, or else the first. */
export function reversed(fates: Fates): Fates {
  const back: Fates = new Map();
  for (const [old, next] of fates) {
    if (next && (!back.has(next) || labelOf(old) === labelOf(next))) back.set(next, old);
  }
  return back;
}

/** For the rows: the values that change, and those which would pass for a new choice that they are not. */
export function rowOptions(
  old: Choice[],
  next: Choice[],
  fates: Fates,
): { replace?: Replacement[]; refuse?: Choice['value'][] } {
  const replace = [...fates]
    .filter(([from, to]) => from.value !== to?.value)
    .map(([from, to]): Replacement => [from.value, to?.value ?? null]);
  const refuse = old
    .filter((choice) => !fates.has(choice) && isTaken(choice, next))
    .map(({ value }) => value);
  return {
    replace: replace.length > 0 ? replace : undefined,
    refuse: refuse.length > 0 ? refuse : undefined,
  };
}

/** For history, which must go on saying what happened: a choice that is merged away or gone is kept as its name. */
export function historyReplacements(old: Choice[], fates: Fates): Replacement[] {
  const back = reversed(fates);
  return old
    .map((choice): Replacement => {
      const fate = fates.get(choice);
      return [choice.value, fate && back.get(fate) === choice ? fate.value : labelOf(choice)];
    })
    .filter(([from, to]) => from !== to);
}

function isTaken({ value }: Choice, choices: Choice[]): boolean {
  return choices.some((other) => String(other.value) === String(value));
}

export function isNamedNumber({ name, value }: Choice): boolean {
  return name !== undefined && typeof value === 'number';
}

function plain(label: string): string {
  return label.toLowerCase().replace(/[\s_-]/g, '');
}
