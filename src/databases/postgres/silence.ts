import type { Client, Pool } from 'pg';
import { inBackground } from '../../support/background.js';
import { within } from '../../support/within.js';

export const CONNECT_MS = 4000;
const CHECK_MS = 1000;
const NO_WAY_THERE = /^(ETIMEDOUT|E(HOST|NET)UNREACH|EAI_AGAIN)$/;

type Sign = 'answer' | 'refusal' | 'silence';

/**
 * A server that is cut off closes nothing, so its queries would wait for many minutes. A time limit on queries
 * would end honest slow ones too. So while any connection is long in use, another asks if the server is there.
 */
export function cutSilentConnections(pool: Pool): void {
  const busySince = new Map<Client, number>();
  pool.on('acquire', (client) => busySince.set(client as unknown as Client, Date.now()));
  pool.on('release', (_error, client) => busySince.set(client as unknown as Client, Infinity));
  pool.on('remove', (client) => busySince.delete(client as unknown as Client));

  const check = async (): Promise<void> => {
    const isSlow = [...busySince.values()].some((since) => since < Date.now() - CHECK_MS);
    if (isSlow && (await isSilent(pool))) {
      for (const client of busySince.keys()) client.connection.stream.destroy();
    }
    if (!pool.ended) setTimeout(() => inBackground(check()), CHECK_MS).unref();
  };
  inBackground(check());
}

/** A proxy that drains turns new connections away, or holds them, and still serves the open ones. So those decide. */
async function isSilent(pool: Pool): Promise<boolean> {
  const startedAt = Date.now();
  const overNew = askOverNewConnection(pool);
  if ((await within(CHECK_MS, overNew, () => 'silence')) === 'answer') return false;
  const signs = await Promise.all([overNew, askOverIdleConnection(pool)]);
  // A late timer means that it was this process that stood still.
  const isOnTime = Date.now() - startedAt < CONNECT_MS + CHECK_MS;
  return isOnTime && signs.includes('silence') && !signs.includes('answer');
}

async function askOverNewConnection({ options }: Pool): Promise<Sign> {
  const probe = new (options.Client as unknown as typeof Client)(options);
  probe.on('error', () => undefined);
  try {
    await probe.connect();
    probe.end().catch(() => undefined);
    return 'answer';
  } catch (error) {
    const { code = '', message, severity } = error as Error & { code?: string; severity?: string };
    if (severity) return 'answer';
    return message === 'timeout expired' || NO_WAY_THERE.test(code) ? 'silence' : 'refusal';
  }
}

/** Undefined when none is idle. */
async function askOverIdleConnection(pool: Pool): Promise<Sign | undefined> {
  if (pool.idleCount <= pool.waitingCount) return undefined;
  const asking = pool.query('SELECT 1').then(
    (): Sign => 'answer',
    (): Sign => 'refusal',
  );
  return within(CONNECT_MS - CHECK_MS, asking, () => 'silence');
}
