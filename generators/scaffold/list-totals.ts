import { noCase } from 'change-case';
import { kinds } from '../../src/model/kinds.js';
import type { FieldDescription, ModelDescription } from '../model/description.js';
import { totalsOf } from '../../src/model/field-roles.js';

const ADDS_UP = /\b(amount|(sub)?total|quantity|qty|balance|paid|owed|outstanding|revenue|freight|hours)\b/;
const DOES_NOT =
  /\b(price|rate|per|unit|percent(age)?|ratio|year|id|number|no|limit|(min|max)(imum)?|average|avg)\b/;

/** Whether a person would add its column up: an amount or a quantity, but no price, rate, year or key. */
export function hasTotal(model: ModelDescription, field: FieldDescription): boolean {
  const { name, kind, isKey, rollup, decorators } = field;
  if (!kinds[kind].numeric || isKey || decorators.some((each) => /^(Percent|Year)$/.test(each.name)))
    return false;
  if (rollup) return rollup.aggregate === 'sum' || rollup.aggregate === 'count';
  const words = noCase(name);
  if (/^(grand )?total\b/.test(words) && !/\b(percent|rate)/.test(words)) return true;
  return !DOES_NOT.test(words) && (ADDS_UP.test(words) || totalsOf(model).includes(field));
}
