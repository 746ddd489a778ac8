import { ruleOf, type Field } from '../model/field.js';
import { kinds } from '../model/kinds.js';
import type { Attributes } from './html.js';

/** A field's rules as HTML validation attributes. None is stricter than the server's own check. */
export function ruleAttributes(field: Field): Attributes {
  const { numeric, textual } = kinds[field.kind];
  const argument = (rule: string): unknown => ruleOf(field, rule)?.args[0];
  if (numeric) {
    return {
      min: argument('min') ?? (ruleOf(field, 'isPositive') && 0),
      max: argument('max') ?? (ruleOf(field, 'isNegative') && 0),
    };
  }
  if (!textual && field.kind !== 'password') return {};
  return {
    maxlength: field.maxLength,
    minlength: argument('minLength') ?? (argument('isLength') || undefined),
    pattern: patternOf(ruleOf(field, 'matches')?.args),
  };
}

/** A browser anchors the pattern and reads it with the `v` flag, so not every expression carries over. */
function patternOf([pattern, flags]: readonly unknown[] = []): string | undefined {
  if (pattern === undefined || flags) return undefined;
  const expression = new RegExp(pattern as RegExp | string);
  if (/[ims]/.test(expression.flags)) return undefined;
  const isAnchored = /^\^[^|]*(?<!\\)\$$/.test(expression.source);
  const source = isAnchored ? expression.source : `.*(?:${expression.source}).*`;
  try {
    return new RegExp(source, 'v').source;
  } catch {
    return undefined;
  }
}
