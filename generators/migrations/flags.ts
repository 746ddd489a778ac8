import { createInterface } from 'node:readline/promises';
import type { Argv } from 'yargs';
import { PurlinError } from '../../src/support/errors.js';
import type { PlanOptions } from './plan-options.js';

export type MigrationFlags = Pick<PlanOptions, 'rename' | 'default' | 'dropTable' | 'allowDataLoss'>;

/** The flags of every command that writes a migration. */
export function migrationFlags<Options>(cli: Argv<Options>): Argv<Options & MigrationFlags> {
  const list = { type: 'string', array: true, requiresArg: true } as const;
  return cli.options({
    rename: { ...list, describe: 'What was renamed: table.column=name or table=name' },
    default: { ...list, describe: 'For the existing rows of a required column: table.column=value' },
    'drop-table': { ...list, describe: 'Drop a table that no model needs, with its rows' },
    'allow-data-loss': {
      type: 'boolean',
      describe: 'Drop the columns of removed properties, with their values',
    },
  }) as Argv<Options & MigrationFlags>;
}

/** For `planMigration`, from a command's flags. On a terminal, it may ask. */
export function planOptionsOf(root: string, flags: MigrationFlags): PlanOptions {
  const { rename, dropTable, allowDataLoss } = flags;
  return {
    rename,
    default: flags.default,
    dropTable,
    allowDataLoss,
    ask: process.stdin.isTTY && process.stdout.isTTY ? ask : undefined,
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
