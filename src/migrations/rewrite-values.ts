import { Temporal } from 'temporal-polyfill';
import { itemsIn } from '../databases/schema/stored-value.js';
import { PurlinError } from '../support/errors.js';
import { showValue, type Rewrite } from './convert-values.js';
import type { ChangeOptions, ColumnShape, Value } from './schema.js';

const ESCAPES: [text: string, markup: string][] = [
  ['&', '&amp;'],
  ['<', '&lt;'],
  ['>', '&gt;'],
  ['\n', '<br>'],
];

/** What a change of column does to each value so that it keeps its meaning, if that takes more than a new type. */
export async function rewriteFor(
  place: string,
  from: ColumnShape,
  to: ColumnShape,
  options: ChangeOptions,
): Promise<Rewrite | undefined> {
  const { replace, refuse, convert, timeZone } = options;
  if (to.choices || replace || refuse) return choiceRewrite(place, from, to, options);
  if (convert === 'text to html') return markupOf;
  if (convert === 'html to text') {
    const { plainText } = await import('../history/plain-text.js');
    return (markup) => (markupOf(unescaped(markup)) === markup ? unescaped(markup) : plainText(markup));
  }
  if (timeZone === undefined || from.type === to.type) return undefined;
  if (to.type === 'date') return (instant) => dayStartingAt(instant, timeZone);
  return from.type === 'date' ? (day) => startOf(day, timeZone) : undefined;
}

function choiceRewrite(
  place: string,
  from: ColumnShape,
  to: ColumnShape,
  { replace = [], refuse = [] }: ChangeOptions,
): Rewrite {
  const replacements = new Map(replace.map(([old, value]) => [String(old), value]));
  const refused = refuse.map(String);
  const choices = to.choices && Object.values(to.choices);
  const carry = (item: Value): Value[] => {
    const value = replacements.has(String(item)) ? replacements.get(String(item)) : item;
    if (value === null || value === undefined) return [];
    const choice = choices ? choices.find((each) => String(each) === String(value)) : value;
    const isRefused = refused.includes(String(item)) && !replacements.has(String(item));
    if (choice !== undefined && !isRefused) return [choice];
    throw new PurlinError(
      `${place} holds ${showValue(String(item))}, and none of its new choices stands for that. Correct those rows ` +
        `first, or say what it becomes in the last argument of this step: { replace: [[${JSON.stringify(item)}, ...]] }`,
    );
  };
  return (text) => {
    const isList = from.type === 'list' || to.type === 'list';
    const items = [...new Set(((isList && (itemsIn(text) as Value[])) || [text]).flatMap(carry))];
    if (to.type === 'list') return JSON.stringify(items);
    if (items.length === 0 && to.nullable) return null;
    return items.length === 1 ? String(items[0]) : undefined;
  };
}

function markupOf(text: string): string {
  return ESCAPES.reduce((markup, [sign, escape]) => markup.replaceAll(sign, escape), text);
}

function unescaped(markup: string): string {
  return ESCAPES.reduceRight((text, [sign, escape]) => text.replaceAll(escape, sign), markup);
}

function dayStartingAt(instant: string, timeZone: string): string | undefined {
  if (Number.isNaN(Date.parse(instant)) || !instant.endsWith('Z')) return instant;
  const zoned = Temporal.Instant.from(instant).toZonedDateTimeISO(timeZone);
  return zoned.equals(zoned.startOfDay()) ? zoned.toPlainDate().toString() : undefined;
}

function startOf(day: string, timeZone: string): string {
  if (!/^\d{4}-\d\d-\d\d$/.test(day)) return day;
  return new Date(Temporal.PlainDate.from(day).toZonedDateTime(timeZone).epochMilliseconds).toISOString();
}
