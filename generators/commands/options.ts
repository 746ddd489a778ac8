import type { Options } from 'yargs';
import { PurlinError } from '../../src/support/errors.js';

/** An option that is given twice arrives as a list. */
const last = (value: string | string[]): string => [value].flat().at(-1) ?? '';

export const writeOptions = {
  'dry-run': { type: 'boolean', describe: 'Show what would change, and write nothing' },
  force: { type: 'boolean', describe: 'Replace edited files, keeping copies in .purlin/backups/' },
} as const satisfies Record<string, Options>;

export function textOption(describe: string): Options & { coerce: typeof last } {
  return { type: 'string', requiresArg: true, coerce: last, describe };
}

export const accessOptions = {
  roles: {
    type: 'string',
    requiresArg: true,
    coerce: readRoles,
    conflicts: 'public',
    describe: 'Let in only users with one of these roles, as A,B',
  },
  public: { type: 'boolean', describe: 'Let in visitors, although the app has accounts' },
} as const satisfies Record<string, Options>;

function readRoles(given: string | string[]): string[] {
  const roles = [given]
    .flat()
    .flatMap((list) => String(list).split(','))
    .map((role) => role.trim())
    .filter(Boolean);
  if (roles.length === 0)
    throw new PurlinError('--roles needs at least one role, as in --roles Editor,Admin.');
  return [...new Set(roles)];
}

export const areaOption = textOption("By default the model's area, the one you stand in, or home");
