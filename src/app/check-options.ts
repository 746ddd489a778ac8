import { ERROR_MODES } from '../errors/error-pages.js';
import { RECORD_OPTION_NAMES } from '../records/options.js';
import { DEFAULT_LIMITS } from '../support/default-limits.js';
import { PurlinError } from '../support/errors.js';
import { Screens } from '../support/screens.js';
import { problemsOfTheme } from '../views/theme/theme.js';
import type { PurlinOptions } from './providers.js';

/** Finds what the compiler cannot, such as the NaN of `Number(process.env.UNSET)`, which would lift a limit. */
export function checkOptions({
  theme = {},
  limits = {},
  session = {},
  outputCache = {},
  errors = {},
  records = {},
  screens = {},
  search,
  live = {},
  pdf = {},
}: PurlinOptions): void {
  const { tempData, ...seconds } = session;
  const waiting = { seconds: typeof search === 'object' ? search.seconds : undefined };
  const printing = { seconds: pdf.seconds, waiting: pdf.waiting };
  const numbers = Object.entries({
    limits,
    session: seconds,
    outputCache,
    live,
    search: waiting,
    pdf: printing,
  }).flatMap(([group, values]) =>
    Object.entries(values).map(([name, value]): [string, unknown] => [`${group}.${name}`, value]),
  );
  const problems = [
    ...numbers
      .filter(([, value]) => value !== undefined && !(Number.isFinite(value) && Number(value) > 0))
      .map(([name, value]) => `${name} is ${String(value)}, but must be a number above 0.`),
    ...Object.keys(limits).flatMap((name) => oneOf('A limit', name, Object.keys(DEFAULT_LIMITS))),
    ...Object.keys(records).flatMap((name) => oneOf('An option of records', name, RECORD_OPTION_NAMES)),
    ...Object.keys(screens).flatMap((name) =>
      oneOf('An option of screens', name, Object.keys(new Screens())),
    ),
    ...problemsOfTheme(theme),
    ...oneOf('session.tempData', tempData, ['cookie', 'session']),
    ...oneOf('errors.mode', errors.mode, ERROR_MODES),
  ];
  if (problems.length > 0)
    throw new PurlinError(['Correct these options of PurlinModule.forRoot:', ...problems].join('\n  '));
}

function oneOf(name: string, value: string | undefined, allowed: readonly string[]): string[] {
  return value === undefined || allowed.includes(value)
    ? []
    : [`${name} is "${value}", but must be one of: ${allowed.join(', ')}.`];
}
