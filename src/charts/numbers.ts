import type { Locale } from '../locale/locale.js';
import type { NumberFormat } from '../model/field.js';
import { entryOf, memo } from '../support/memo.js';

/** Intl takes no more on Node 20. */
const MOST_PLACES = 20;

const formatsOf = memo<Locale, Map<string, Intl.NumberFormat>>(() => new Map());

/** The ways in which one chart spells its numbers. */
export class ChartNumbers {
  private readonly style: Intl.NumberFormatOptions;

  constructor(
    private readonly locale: Locale,
    format: NumberFormat | undefined,
    private readonly places: number,
  ) {
    this.style = styleOf(format);
  }

  /** With every digit. Intl reads a decimal's text exactly. */
  full(value: number | string): string {
    const least = this.style.style === 'percent' ? 0 : Math.min(this.places, MOST_PLACES);
    return this.spell(value, {
      ...this.style,
      minimumFractionDigits: least,
      maximumFractionDigits: MOST_PLACES,
    });
  }

  /** Such as 1.25M. */
  compact(value: number): string {
    const size = Math.abs(value);
    const notation = size >= 1e18 || (size > 0 && size < 1e-6) ? 'scientific' : 'compact';
    const digits = size < 1000 && Number.isInteger(value) ? {} : { maximumSignificantDigits: 3 };
    return this.spell(value, { ...this.style, notation, ...digits });
  }

  share(fraction: number): string {
    return this.spell(fraction, {
      style: 'percent',
      maximumFractionDigits: fraction < 0.01 || fraction > 0.99 ? 1 : 0,
    });
  }

  private spell(value: number | string, options: Intl.NumberFormatOptions): string {
    const make = (): Intl.NumberFormat => new Intl.NumberFormat(this.locale.tag, options);
    return entryOf(formatsOf(this.locale), JSON.stringify(options), make).format(value as number);
  }
}

function styleOf(format: NumberFormat | undefined): Intl.NumberFormatOptions {
  if (format?.as === 'money') return { style: 'currency', currency: format.currency };
  if (format?.as !== 'percent') return {};
  return format.fraction ? { style: 'percent' } : { style: 'unit', unit: 'percent' };
}
