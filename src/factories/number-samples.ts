import { DIGITS_IN_A_DOUBLE } from '../model/decimal.js';
import type { Field } from '../model/field.js';
import { kinds } from '../model/kinds.js';
import type { Draw } from './draw.js';
import { argumentsOf, limitOf } from './rule-arguments.js';

const YEAR = 365 * 86_400_000;
const MINUTE = 60_000;
const USUAL_START = Date.UTC(2024, 0, 1);

/** As text, which is how a decimal keeps its digits. */
export function sampleNumber(field: Field, draw: Draw): string {
  const decimalPlaces = (argumentsOf(field, 'isNumber')?.[0] as { maxDecimalPlaces?: number } | undefined)
    ?.maxDecimalPlaces;
  const divisor = limitOf(field, 'isDivisibleBy');
  const mostPlaces = kinds[field.kind].cell === 'whole' || divisor ? 0 : (field.scale ?? decimalPlaces ?? 6);
  // Cents, unless the limits are too close together for that.
  const places = Math.min(mostPlaces, draw.attempt % 2 === 0 ? 2 : 6);
  const step = divisor ?? 10 ** -places;

  const [least, most] = limitsOf(field, step).map((limit) => Number((limit / step).toPrecision(15)));
  const width =
    draw.spread === undefined
      ? Math.ceil(10 ** (2 + (draw.attempt % 5)) / step)
      : Math.floor(draw.spread / step);
  const low = Math.ceil(Math.max(least, most >= 1 ? 1 : most - width));
  const high = Math.floor(Math.min(most, low + width));
  const counts = (field.unique || field.declaresUnique) && draw.attempt === 0;
  const steps = counts ? low + draw.n - 1 : draw.between(draw.attempt > 0 && least === 0 ? 0 : low, high);
  return (steps * step).toFixed(places);
}

/** In whole minutes, which every editor can hold. */
export function sampleInstant(field: Field, draw: Draw): Date {
  const [earliest, latest] = ['minDate', 'maxDate'].map((name) => {
    const limit = argumentsOf(field, name)?.[0] as Date | (() => Date) | undefined;
    return (typeof limit === 'function' ? limit() : limit)?.getTime();
  });
  // Later tries reach for birthdays and for the future, which the app's own rules often ask for.
  const usualReach = draw.until === undefined ? YEAR : YEAR / 2;
  const middle = draw.until === undefined ? USUAL_START : draw.until - usualReach;
  const reach = draw.attempt < 10 ? usualReach : 50 * YEAR;
  const low = Math.max(earliest ?? -Infinity, Math.min(middle, latest ?? Infinity) - reach);
  const high = Math.min(latest ?? Infinity, low + 2 * reach);
  return new Date(draw.between(Math.ceil(low / MINUTE), Math.floor(high / MINUTE)) * MINUTE);
}

function limitsOf(field: Field, step: number): [number, number] {
  const has = (name: string): boolean => argumentsOf(field, name) !== undefined;
  const digits = Math.min((field.precision ?? Infinity) - (field.scale ?? 0), DIGITS_IN_A_DOUBLE);
  const largest = has('isLatitude') || has('isLongitude') ? 90 : 10 ** digits - step;
  return [
    Math.max(limitOf(field, 'min') ?? -largest, has('isPositive') ? step : -largest),
    Math.min(limitOf(field, 'max') ?? largest, has('isNegative') ? -step : largest),
  ];
}
