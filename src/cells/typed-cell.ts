/** A workbook's cell that is not text. It means the same in every locale, so nothing about it is guessed. */
export type TypedCell =
  /** `value` is plain digits and a point, without the noise that `stored` may have. 12.5% is `0.125`. */
  | { type: 'number'; value: string; isPercent: boolean; stored: number }
  /** `2024-03-01`, or `2024-03-01 14:30:00` on the clock of no zone, with milliseconds if it has them. */
  | { type: 'date'; value: string }
  | { type: 'boolean'; value: 'true' | 'false' }
  /** It has no value to read, such as `#N/A`. That matters only if its column is used. */
  | { type: 'error'; message: string };
