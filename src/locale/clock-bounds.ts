import { Temporal } from 'temporal-polyfill';
import type { Locale } from './locale.js';

/** `except` is a stretch inside the bound in which the clocks show a time outside it. */
export interface ClockBound {
  instant: Date;
  except?: { from: Date; to: Date };
}

/** For a time that the app's clocks skip or repeat: where the instants begin, or end, that pages show as within it. */
export function boundInClockChange(
  wallClock: string,
  end: 'from' | 'to',
  locale: Locale,
): ClockBound | undefined {
  const [first, second] = locale.fromWallClock(wallClock);
  if (first && !second) return undefined;
  const before = Temporal.PlainDateTime.from(wallClock).toZonedDateTime(locale.timeZone, {
    disambiguation: 'earlier',
  });
  const change = (before.getTimeZoneTransition('next') ?? before).epochMilliseconds;
  if (!first) return { instant: new Date(end === 'from' ? change : change - 1) };
  return end === 'from'
    ? { instant: first, except: { from: new Date(change), to: new Date(Number(second) - 1) } }
    : { instant: second, except: { from: new Date(Number(first) + 1), to: new Date(change - 1) } };
}
