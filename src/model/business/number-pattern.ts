const PLACEHOLDER = /\{([^{}]*)\}/g;
const COUNTER = /\{(0+)\}/;

/** Each takes a day as `2026-03-01`. */
const DATE_PARTS = new Map<string, (day: string) => string>([
  ['year', (day) => day.slice(0, 4)],
  ['yy', (day) => day.slice(2, 4)],
  ['month', (day) => day.slice(5, 7)],
  ['day', (day) => day.slice(8, 10)],
]);

/** The numbers that share a counter. */
export interface Series {
  prefix: string;
  suffix: string;
  /** The fewest that the count is written with. */
  digits: number;
}

/** It goes on from "@Numbered('...')". */
export function patternProblem(pattern: string): string | undefined {
  const names = [...String(pattern).matchAll(PLACEHOLDER)].map(([, name]) => name);
  const counters = names.filter((name) => /^0+$/.test(name));
  const unknown = names.find((name) => !counters.includes(name) && !DATE_PARTS.has(name));
  const known = [...DATE_PARTS.keys()].map((name) => `{${name}}`).join(', ');
  if (unknown !== undefined)
    return `has {${unknown}}, but can have only ${known} and a counter such as {0000}.`;
  return counters.length === 1 ? undefined : 'needs exactly one counter, such as {0000}.';
}

export function isDated(pattern: string): boolean {
  return [...DATE_PARTS.keys()].some((name) => pattern.includes(`{${name}}`));
}

export function seriesOf(pattern: string, day: string): Series {
  const dated = pattern.replace(PLACEHOLDER, (whole, name: string) => DATE_PARTS.get(name)?.(day) ?? whole);
  const [prefix, zeros, suffix] = dated.split(COUNTER);
  return { prefix, suffix, digits: zeros.length };
}

export function numberIn({ prefix, suffix, digits }: Series, count: number): string {
  return `${prefix}${String(count).padStart(digits, '0')}${suffix}`;
}

/** Zero for a text that is no number of the series. */
export function countOf({ prefix, suffix }: Series, number: string): number {
  if (!number.startsWith(prefix) || !number.endsWith(suffix)) return 0;
  const digits = number.slice(prefix.length, number.length - suffix.length);
  return /^\d{1,15}$/.test(digits) ? Number(digits) : 0;
}
