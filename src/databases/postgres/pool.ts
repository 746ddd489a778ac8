import type { Socket } from 'node:net';
import type { Client, ClientConfig, Pool } from 'pg';
import type { DataSource } from 'typeorm';
import { outage } from '../outages.js';
import { replace, type Probes } from '../patches.js';
import { inBackground } from '../../support/background.js';

const CONNECT_MS = 4000;
const POOL_WAIT_MS = 30_000;
const CHECK_MS = 1000;

/**
 * An idle app keeps one connection, which is how `db restore` knows that it runs. That connection must neither
 * keep a script from ending, nor be so quiet that a firewall forgets it.
 */
const STAY_CONNECTED = {
  min: 1,
  allowExitOnIdle: true,
  keepAlive: true,
  keepAliveInitialDelayMillis: 30_000,
};

/** pg has one time limit for connecting and for waiting in a busy pool. These options set them apart. */
export function poolOptions(Base: typeof Client): object {
  class PromptClient extends Base {
    constructor(config: ClientConfig) {
      super({ ...config, password: config.password, connectionTimeoutMillis: CONNECT_MS });
    }

    // The pool calls these for `allowExitOnIdle`, and older versions of pg lack them.
    ref(): void {
      (this.connection.stream as Socket).ref();
    }

    unref(): void {
      (this.connection.stream as Socket).unref();
    }
  }
  return { Client: PromptClient, connectionTimeoutMillis: POOL_WAIT_MS, ...STAY_CONNECTED };
}

/** Makes queries fail with a 503 when PostgreSQL refuses connections or falls silent. */
export function watchPool(dataSource: DataSource): Probes {
  const driver = dataSource.driver as DataSource['driver'] & { master: Pool };
  let isReached = false;
  replace('reportOutage', driver, (obtain) => () => {
    isReached = true;
    return obtain().catch((cause: unknown) => Promise.reject(outage(cause)));
  });
  cutSilentConnections(driver.master);
  return { reportOutage: () => dataSource.query('SELECT 1').then(() => isReached) };
}

/**
 * A server that is cut off closes nothing, so its queries would wait for many minutes. A time limit on queries
 * would end honest slow ones too. So while any connection is long in use, a new one asks if the server is there.
 */
function cutSilentConnections(pool: Pool): void {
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

async function isSilent({ options }: Pool): Promise<boolean> {
  const probe = new (options.Client as unknown as typeof Client)(options);
  probe.on('error', () => undefined);
  const startedAt = Date.now();
  try {
    await probe.connect();
    probe.end().catch(() => undefined);
    return false;
  } catch (error) {
    // A refusal by PostgreSQL itself is an answer. A late timer means that it was this process that stood still.
    return !('severity' in (error as object)) && Date.now() - startedAt < CONNECT_MS + CHECK_MS;
  }
}
