import type { NumberFormat } from '../model/field.js';

export const chartKinds = ['bars', 'lines', 'shares'] as const;

export type ChartKind = (typeof chartKinds)[number];

/** What `chart()` draws. Every text in it is shown as it is. */
export interface Chart {
  title: string;
  /** `bars` by default. */
  kind?: ChartKind;
  labels: readonly string[];
  series: readonly ChartSeries[];
  /** What the labels are, such as "Month". It heads their column in the table. */
  heading?: string;
  /** Bars that lie on their side, with room for names. By default they do when a label is long. */
  horizontal?: boolean;
  /** Puts the bars of several series on top of each other. */
  stacked?: boolean;
  /** False for values that mean nothing when added up, such as averages. They are never folded into "Other". */
  additive?: boolean;
  /** The most horizontal bars or shares to draw: 12 and 6 by default. */
  limit?: number;
  /** Shows the numbers as money or as percentages. */
  format?: NumberFormat;
  /** @internal The last label stands for several already. */
  endsInOther?: boolean;
  /** Shorter labels for the axis. A second part, such as a year, is shown only where it changes. */
  ticks?: readonly (readonly [text: string, under?: string])[];
}

export interface ChartSeries {
  name?: string;
  /** One for each label: a number, a decimal's text, or nothing for a gap. */
  values: readonly (number | string | null | undefined)[];
  /** The values as they are to be read. By default they are formatted in the app's locale. */
  texts?: readonly (string | undefined)[];
  /** Where each value leads. */
  links?: readonly (string | undefined)[];
}
