import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import type { Client } from 'pg';
import { PurlinError } from '../../support/errors.js';

type Program = 'pg_dump' | 'pg_restore' | 'psql';

const URL_OPTIONS = {
  sslmode: 'PGSSLMODE',
  sslrootcert: 'PGSSLROOTCERT',
  sslcert: 'PGSSLCERT',
  sslkey: 'PGSSLKEY',
  options: 'PGOPTIONS',
};

/** A program ran, and failed. */
export class ProgramError extends PurlinError {}

/** Gives what it printed. */
export async function runProgram(
  program: Program,
  args: string[],
  variables: NodeJS.ProcessEnv = {},
): Promise<string> {
  const env = { ...process.env, ...variables };
  try {
    return (await promisify(execFile)(program, args, { env, maxBuffer: Infinity })).stdout;
  } catch (cause) {
    const { code, stderr, message } = cause as Error & { code?: unknown; stderr?: string };
    if (code !== 'ENOENT') throw new ProgramError(stderr?.trim() || message, { cause });
    throw new PurlinError(
      `Backups of PostgreSQL need ${program}, which is not on the PATH. Install PostgreSQL's client programs, ` +
        'of a version no older than the server. On Debian: apt-get install postgresql-client',
      { cause },
    );
  }
}

/** Leads a program to where the client is connected. A command line would show the password to every user of the machine. */
export function variablesFor(
  { host, port, user, password, database }: Client,
  url: string,
): NodeJS.ProcessEnv {
  const given = new URLSearchParams(/\?(.*)/.exec(url)?.[1]);
  const variables: NodeJS.ProcessEnv = {
    PGHOST: host,
    PGPORT: String(port),
    PGUSER: user,
    PGPASSWORD: password ?? undefined,
    PGDATABASE: database,
    // The driver ignores these two, which would win over the others and lead to another server.
    PGHOSTADDR: undefined,
    PGSERVICE: undefined,
  };
  if (/^(true|1)$/.test(given.get('ssl') ?? '')) variables.PGSSLMODE = 'require';
  for (const [option, name] of Object.entries(URL_OPTIONS)) {
    const value = given.get(option);
    if (value) variables[name] = value === 'no-verify' ? 'require' : value;
  }
  return variables;
}
