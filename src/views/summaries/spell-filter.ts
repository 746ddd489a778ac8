import { readFilters } from '../../binding/read-filters.js';
import { RequestValues } from '../../http/request-values.js';
import { Locale } from '../../locale/locale.js';
import { normalizeDecimal } from '../../model/decimal.js';
import type { Field } from '../../model/field.js';
import { storedValue, textsOf } from '../../model/values.js';
import type { GridQuery, Range } from '../../records/page.js';
import { isMissing } from '../../support/types.js';
import { filterNamesOf } from '../grid/grid-filters.js';
import type { PageRender } from '../page-render.js';

/** Names and values of a URL, without a grid's prefix. */
export type Settings = [name: string, value: string][];

/** What a query asks of one field. `null` among the values is a blank. */
export interface Condition {
  values?: readonly unknown[];
  range?: Range;
}

export type Conditions = Pick<GridQuery<Record<string, unknown>>, 'filters' | 'anyOf' | 'ranges'>;

export function conditionOn(field: Field, { filters = {}, anyOf, ranges }: Conditions): Condition {
  const { name } = field;
  const [listed, range] = [anyOf?.[name], ranges?.[name]];
  if (!(name in filters)) return { values: listed, range };
  const value = filters[name] ?? null;
  const isListed = !listed || listed.some((each) => formOf(field, each) === formOf(field, value));
  return { values: isListed ? [value] : [], range };
}

/**
 * The filter that gives a list exactly this condition; undefined when a URL cannot say it. Each spelling is read back,
 * as the list will read it. The page's own comes first, since "This year" says more than two dates do.
 */
export function spellFilter(page: PageRender, field: Field, wanted: Condition): Settings | undefined {
  const locale = page.get(Locale);
  const [own, none, from, to] = filterNamesOf(field);
  const { values = [], range } = wanted;
  const spelling = (textOf: (value: unknown) => string): Settings => [
    ...values.filter((value) => !isMissing(value)).map((value): Settings[0] => [own, textOf(value)]),
    ...(isMissing(range?.from) ? [] : [[from, textOf(range.from)] as Settings[0]]),
    ...(isMissing(range?.to) ? [] : [[to, textOf(range.to)] as Settings[0]]),
    ...(values.some(isMissing) || range?.orBlank ? [[none, 'true'] as Settings[0]] : []),
  ];
  const plain = (value: unknown): string => textsOf(field, value, locale)[0] ?? '';
  const withFraction = (value: Date): string =>
    value.getUTCMilliseconds()
      ? plain(value).padEnd(19, ':00') + value.toISOString().slice(-5, -1)
      : plain(value);
  const given = filterNamesOf(field).flatMap((name) =>
    [page.context.state.query.getExactly(name) ?? []]
      .flat()
      .flatMap((text): Settings => (typeof text === 'string' && text ? [[name, text]] : [])),
  );
  const spellings = [
    () => given,
    () => spelling((value) => (value instanceof Date ? withFraction(value) : plain(value))),
    () => spelling((value) => (value instanceof Date ? value.toISOString() : String(value))),
  ];
  const meaning = meaningOf(field, wanted);
  for (const spell of spellings) {
    try {
      const settings = spell();
      const read = readFilters(RequestValues.fromQuery(new URLSearchParams(settings)), [field], '', page);
      if (meaningOf(field, conditionOn(field, read)) === meaning) return settings;
    } catch {
      // The list would refuse this spelling too.
    }
  }
  return undefined;
}

function meaningOf(field: Field, { values, range = {} }: Condition): string {
  const bounds = [range, ...(range.except ?? [])].flatMap(({ from, to }) => [from, to]);
  return JSON.stringify([
    values && [...new Set(values.map((value) => formOf(field, value)))].sort(),
    bounds.map((bound) => formOf(field, bound)),
    Boolean(range.orBlank) && !bounds.every(isMissing),
  ]);
}

function formOf(field: Field, value: unknown): string {
  const one: Field = field.kind === 'references' ? { ...field, kind: 'reference' } : field;
  const stored = storedValue(one, value);
  if (isMissing(stored)) return '';
  return `=${String(stored instanceof Date ? Number(stored) : field.kind === 'decimal' ? normalizeDecimal(stored, field.scale ?? 0) : stored)}`;
}
