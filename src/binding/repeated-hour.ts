import { NOT_TEXT, type Posted } from '../http/request-values.js';
import type { Locale } from '../locale/locale.js';
import type { Binding, Slot } from './binding.js';

/** Starts the name under which a form says which of two instants a time is. */
export const OFFSET_PREFIX = '_offset.';

const WALL_CLOCK = /^[1-9]\d{3}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d{1,3})?)?$/;

export interface Reading {
  instant: Date;
  /** From UTC, such as `-02:00`. */
  offset: string;
}

/** Both meanings of a time that comes twice, as the clocks go back. None for any other text. */
export function readingsOf(text: string, locale: Locale): Reading[] {
  const asUtc = new Date(`${text}Z`);
  if (locale.timeZone === 'UTC' || !WALL_CLOCK.test(text) || !asUtc.toJSON()?.startsWith(text.slice(0, 16)))
    return [];
  const instants = locale.fromWallClock(text);
  if (instants.length < 2) return [];
  return instants.map((instant) => {
    const ahead = asUtc.getTime() - instant.getTime();
    return { instant, offset: (ahead < 0 ? '-' : '+') + new Date(Math.abs(ahead)).toJSON().slice(11, 16) };
  });
}

/** The editor holds no milliseconds. */
export function isReadingOf({ instant }: Reading, value: unknown): boolean {
  return value instanceof Date && Math.floor(value.getTime() / 1000) * 1000 === instant.getTime();
}

/** The instant that the user picked, if the time that they typed is still one that comes twice. */
export function pickedInstant(binding: Binding, slot: Slot, posted: Posted): Date | undefined {
  const offset = binding.first(OFFSET_PREFIX + slot.name);
  if (!offset || posted === NOT_TEXT) return undefined;
  const picked = readingsOf(posted[0] ?? '', binding.options.locale).find((each) => each.offset === offset);
  if (!picked) return undefined;
  binding.form.typed.set(OFFSET_PREFIX + slot.name, [offset]);
  return isReadingOf(picked, slot.stored) ? (slot.stored as Date) : picked.instant;
}
