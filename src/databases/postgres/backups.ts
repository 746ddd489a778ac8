import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Client } from 'pg';
import { messageOf, PurlinError } from '../../support/errors.js';
import { temporaryFolder } from '../../support/temporary-folders.js';
import {
  backupStamp,
  databaseInUse,
  unusableBackup,
  type BackupPlace,
  type Backups,
  type Select,
} from '../backups.js';
import { connectClient } from './client.js';
import { ProgramError, runProgram, variablesFor } from './programs.js';

const CONNECT_MS = 10_000;
/** A connection that was just closed is listed for a moment longer. */
const CLOSING = { looks: 20, pauseMs: 50 };

/** `pg_restore --clean` drops only what the backup has, and would leave what later migrations made. */
const DROP_EVERYTHING = `
SET LOCAL client_min_messages = warning;
DO $$
DECLARE statement text;
BEGIN
  FOR statement IN
    WITH own AS (SELECT oid FROM pg_namespace WHERE nspname !~ '^(pg_|information_schema$)'),
    objects (class, id) AS (
      SELECT tableoid, oid FROM pg_class WHERE relkind IN ('r', 'p', 'f', 'v', 'm', 'S') AND relnamespace IN (TABLE own)
      UNION ALL SELECT tableoid, oid FROM pg_proc WHERE pronamespace IN (TABLE own)
      UNION ALL SELECT tableoid, oid FROM pg_type WHERE typtype IN ('c', 'd', 'e', 'r') AND typnamespace IN (TABLE own)
      UNION ALL SELECT tableoid, oid FROM pg_namespace WHERE nspname <> 'public' AND oid IN (TABLE own)
        AND oid NOT IN (SELECT extnamespace FROM pg_extension)
    )
    SELECT format('DROP %s IF EXISTS %s CASCADE', type, identity) FROM objects, pg_identify_object(class, id, 0)
    WHERE NOT EXISTS (SELECT FROM pg_depend WHERE classid = class AND objid = id AND objsubid = 0 AND deptype IN ('e', 'i'))
  LOOP EXECUTE statement; END LOOP;
END $$;`;

export const backups: Backups = {
  async check(place) {
    await runProgram('pg_dump', ['--version']);
    await withClient(place, async () => {});
  },

  newPath: ({ root }) => join(root, 'data', 'backups', `app-${backupStamp()}.dump`),

  copy: (place, _dataSource, file, accept) =>
    withClient(place, async (client, select) => {
      await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
      await client.query('SET LOCAL idle_in_transaction_session_timeout = 0');
      const [{ moment }] = await select<{ moment: string }>('SELECT pg_export_snapshot() AS moment');
      if (!(await accept(select))) return false;
      writeFileSync(file, '', { flag: 'wx', mode: 0o600 });
      const args = ['--no-password', '--format=custom', `--snapshot=${moment}`, `--file=${file}`];
      await runProgram('pg_dump', args, variablesFor(client, place.databaseUrl));
      return true;
    }),

  async restore(place, file, backUp) {
    for (const program of ['pg_restore', 'psql'] as const) await runProgram(program, ['--version']);
    const folder = await temporaryFolder('restore');
    await withClient(place, async (client, select) => {
      const script = await scriptOf(file, folder, select).catch((cause: unknown) => {
        throw cause instanceof ProgramError ? unusableBackup(file, 'PostgreSQL', cause) : cause;
      });
      await refuseOtherClients(select);
      await backUp();
      // Somebody may have started the app meanwhile.
      await refuseOtherClients(select);
      const strictly = [
        '--no-psqlrc',
        '--no-password',
        '--quiet',
        '--set=ON_ERROR_STOP=1',
        '--single-transaction',
      ];
      const steps = ['--command', DROP_EVERYTHING, '--file', script];
      await runProgram('psql', [...strictly, ...steps], variablesFor(client, place.databaseUrl)).catch(
        (cause: unknown) => {
          throw new PurlinError(
            `The database refused the backup, and nothing was changed: ${messageOf(cause)}`,
            { cause },
          );
        },
      );
    }).finally(() => rmSync(folder, { recursive: true }));
    return undefined;
  },
};

async function withClient<T>(
  { databaseUrl, isDirect }: BackupPlace,
  work: (client: Client, select: Select) => Promise<T>,
): Promise<T> {
  const client = await connectClient({
    connectionString: databaseUrl,
    connectionTimeoutMillis: CONNECT_MS,
  }).catch((cause: unknown) => {
    throw new PurlinError(`Could not open the database (DATABASE_URL): ${messageOf(cause)}`, { cause });
  });
  const select: Select = async (sql, ...parameters) => (await client.query(sql, parameters)).rows;
  try {
    if (!isDirect) await refusePooler(client, select);
    return await work(client, select);
  } finally {
    await client.end();
  }
}

/** The programs empty the session's `search_path`, which a pooler would pass on to the live app. */
async function refusePooler(client: Client, select: Select): Promise<void> {
  const [{ pid }] = await select<{ pid: number }>('SELECT pg_backend_pid() AS pid');
  // A pooler greets a client with a process number that it made up.
  if (pid === (client as Client & { processID: number }).processID) return;
  throw new PurlinError(
    "DATABASE_URL seems to lead to a pooler such as PgBouncer, where PostgreSQL's programs would leave their settings on the app's " +
      "connections. Run this command with DATABASE_URL set to the server's own address. If this one shares no connections, add --direct.",
  );
}

/** Reads the whole backup, so that damage shows before anything is dropped. */
async function scriptOf(file: string, folder: string, select: Select): Promise<string> {
  const [list, script] = [join(folder, 'list'), join(folder, 'restore.sql')];
  // An extension that is installed stays, since the app's user may have no right to drop or create it.
  const installed = await select<{ name: string; schema: string }>(
    'SELECT extname AS name, extnamespace::regnamespace::text AS schema FROM pg_extension',
  );
  const isInstalled = (entry: string): boolean => {
    const extension = /^\d+; \d+ \d+ (?:EXTENSION -|COMMENT - EXTENSION) "?([^\s"]+)/.exec(entry)?.[1];
    const schema = /^\d+; \d+ \d+ SCHEMA - (\S+)/.exec(entry)?.[1];
    return installed.some((other) => other.name === extension || other.schema === schema);
  };
  const entries = (await runProgram('pg_restore', ['--list', file])).split('\n');
  writeFileSync(list, entries.filter((entry) => !isInstalled(entry)).join('\n'));
  await runProgram('pg_restore', [
    '--clean',
    '--if-exists',
    '--no-owner',
    `--use-list=${list}`,
    `--file=${script}`,
    file,
  ]);
  return script;
}

async function refuseOtherClients(select: Select): Promise<void> {
  for (let look = 1; ; look++) {
    const others = await select<{ name: string }>(
      'SELECT DISTINCT usename AS name FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid() AND usename IS NOT NULL',
    );
    if (others.length === 0) return;
    if (look === CLOSING.looks)
      throw databaseInUse(`connections of ${others.map(({ name }) => name).join(', ')}`);
    await delay(CLOSING.pauseMs);
  }
}
