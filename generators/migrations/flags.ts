import { createInterface } from 'node:readline/promises';
import type { Argv } from 'yargs';
import { Settings } from '../../src/settings/settings.js';
import { PurlinError } from '../../src/support/errors.js';
import type { PlanOptions } from './plan-options.js';

export type MigrationFlags = Pick<
  PlanOptions,
  | 'rename'
  | 'default'
  | 'dropTable'
  | 'keepTable'
  | 'allowDataLoss'
  | 'replace'
  | 'dropChoice'
  | 'convert'
  | 'keepValues'
  | 'clear'
  | 'command'
>;

/** The flags of every command that writes a migration. */
export function migrationFlags<Options>(cli: Argv<Options>): Argv<Options & MigrationFlags> {
  const list = { type: 'string', array: true, requiresArg: true } as const;
  return cli.options({
    rename: { ...list, describe: 'What was renamed: table.column=name or table=name' },
    default: { ...list, describe: 'For the existing rows of a required column: table.column=value' },
    'drop-table': { ...list, describe: 'Drop a table that no model needs, with its rows' },
    'keep-table': { ...list, describe: 'Leave a table that no model needs, as it was not renamed' },
    replace: { ...list, describe: 'What a choice becomes: table.column.old=new' },
    'drop-choice': { ...list, describe: 'A removed choice that no row holds: table.column.old' },
    convert: { ...list, describe: 'Rewrite the values of table.column, so that they mean the same' },
    'keep-values': { ...list, describe: 'Leave the values of table.column as they are stored' },
    clear: { ...list, describe: 'Empty table.column, as its values would mean something else' },
    'allow-data-loss': {
      type: 'boolean',
      describe: 'Drop the columns of removed properties, with their values',
    },
  }) as Argv<Options & MigrationFlags>;
}

/** For `planMigration`, from a command's flags. On a terminal, it may ask. */
export function planOptionsOf(root: string, flags: MigrationFlags): PlanOptions {
  const { rename, dropTable, keepTable, allowDataLoss, replace, dropChoice, convert, keepValues, clear } =
    flags;
  return {
    ...{ rename, dropTable, keepTable, allowDataLoss, replace, dropChoice, convert, keepValues, clear },
    default: flags.default,
    command: flags.command,
    timeZone: () => new Settings(root).timeZone,
    ask: process.stdin.isTTY && process.stdout.isTTY ? ask : undefined,
    valuesIn: async (table, column) => (await import('./peek.js')).valuesIn(root, table, column),
    hasRows: async (table, column) => (await import('./peek.js')).hasRows(root, table, column),
  };
}

async function ask(question: string): Promise<string> {
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  const closed = new Promise<undefined>((resolve) => terminal.once('close', () => resolve(undefined)));
  const answer = await Promise.race([closed, terminal.question(question).catch(() => undefined)]);
  terminal.close();
  if (answer === undefined) throw new PurlinError('\nStopped. Nothing was written.');
  return answer;
}
