import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pgbouncerPath } from './needs.js';
import { freePorts } from './private-servers.js';
import { until } from './site.js';

/** PgBouncer in transaction mode, with one connection to the database, so that every client gets the same one. */
export async function startPgBouncer(databaseUrl: string) {
  const { hostname, port, pathname, username, password } = new URL(databaseUrl);
  const folder = mkdtempSync(join(tmpdir(), 'purlin-pgbouncer-'));
  const [ownPort] = await freePorts(1);
  const login = `user=${username}${password ? ` password=${decodeURIComponent(password)}` : ''}`;
  writeFileSync(
    join(folder, 'pgbouncer.ini'),
    `[databases]
pooled = host=${hostname} port=${port || 5432} dbname=${pathname.slice(1)} ${login}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${ownPort}
unix_socket_dir =
auth_type = any
pool_mode = transaction
default_pool_size = 1
`,
  );
  chmodSync(folder, 0o755);
  // It refuses to run as root.
  const user = process.getuid?.() === 0 ? ['-u', 'nobody'] : [];
  const child = spawn(pgbouncerPath!, [...user, join(folder, 'pgbouncer.ini')]);
  const closed = once(child, 'close');
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  await until(() => log.includes('process up') || child.exitCode !== null);
  if (child.exitCode !== null) throw new Error(`PgBouncer did not start:\n${log}`);
  return {
    url: `postgres://${username}@127.0.0.1:${ownPort}/pooled`,
    async stop() {
      child.kill('SIGKILL');
      await closed;
      rmSync(folder, { recursive: true });
    },
  };
}
