const DAY = 86_400_000;
/** The number of 1970-01-01 in each of the two date systems. */
const UNIX_DAY = { 1900: 25_569, 1904: 24_107 };
/** The number of 1900-03-01. Excel counts a 29 February before it, so programs disagree about earlier days. */
const FIRST_SURE_DAY = 61;
const END = Date.UTC(10_000, 0, 1);

export type DateSystem = keyof typeof UNIX_DAY;

/** The number for `2024-03-01` or `2024-03-01 14:30:00`. None where a spreadsheet has no sure one. */
export function serialOf(text: string): number | undefined {
  if (!/^\d{4}-\d\d-\d\d( [\d:.]+)?$/.test(text)) return undefined;
  const time = Date.parse(text.length > 10 ? `${text.replace(' ', 'T')}Z` : text);
  // Date.parse takes 30 February for a day in March.
  if (new Date(time).getUTCDate() !== Number(text.slice(8, 10))) return undefined;
  const serial = (time + UNIX_DAY[1900] * DAY) / DAY;
  return serial >= FIRST_SURE_DAY ? serial : undefined;
}

/** Undoes `serialOf`, to the millisecond. Midnight is left out. */
export function dateOfSerial(serial: number, system: DateSystem): string | undefined {
  const time = Math.round(serial * DAY) - UNIX_DAY[system] * DAY;
  // LibreOffice counts back from 1899-12-30, where Excel has no dates.
  const isUnsure = system === 1900 && serial >= 0 && serial < FIRST_SURE_DAY;
  if (isUnsure || !(time >= Date.UTC(100, 0, 1) && time < END)) return undefined;
  return new Date(time)
    .toISOString()
    .replace(/(T00:00:00)?\.000Z$|Z$/, '')
    .replace('T', ' ');
}
