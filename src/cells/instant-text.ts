import { LRUCache } from 'lru-cache';
import type { Locale } from '../locale/locale.js';
import { memo } from '../support/memo.js';

const DAY = 86_400_000;
const PLAIN_YEARS = { from: Date.UTC(1000, 0, 3), to: Date.UTC(9999, 11, 29) };

/** Asking a time zone is slow, so it is asked about days, and about instants only near a change of the clocks. */
const offsetsOf = memo(
  (locale: Locale) =>
    new LRUCache<number, number>({
      max: 4096,
      memoMethod: (day) => Date.parse(`${locale.toWallClock(new Date(day * DAY))}Z`) - day * DAY,
    }),
);

/** `2024-03-01 14:30:00` on the app's clocks. Where they show that twice, the instant in UTC, which ends in `Z`. */
export function instantText(date: Date, locale: Locale): string {
  const time = date.getTime();
  if (Number.isNaN(time)) return '';
  const offset = steadyOffsetAt(time, locale);
  const wallClock =
    offset === undefined
      ? locale.toWallClock(date).padEnd(19, ':00')
      : new Date(time + offset).toISOString().slice(0, 19);
  if (offset === undefined && locale.fromWallClock(wallClock).length !== 1) return date.toISOString();
  const milliseconds = date.getUTCMilliseconds();
  return wallClock.replace('T', ' ') + (milliseconds ? `.${String(milliseconds).padStart(3, '0')}` : '');
}

function steadyOffsetAt(time: number, locale: Locale): number | undefined {
  if (time < PLAIN_YEARS.from || time > PLAIN_YEARS.to) return undefined;
  if (locale.timeZone === 'UTC') return 0;
  const [offsets, day] = [offsetsOf(locale), Math.floor(time / DAY)];
  const before = offsets.memo(day - 1);
  return before === offsets.memo(day + 2) ? before : undefined;
}
