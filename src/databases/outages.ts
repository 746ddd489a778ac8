import { ServiceUnavailableException } from '@nestjs/common';
import type { Client, ClientConfig, Pool } from 'pg';
import type { DataSource } from 'typeorm';
import { t } from '../support/translate.js';

const CONNECT_MS = 4000;
const POOL_WAIT_MS = 30_000;
const CHECK_MS = 1000;

const LOST_CODE = /^(08\w{3}|57P0[1-3]|25P03|ECONNRESET|EPIPE|ETIMEDOUT|E(HOST|NET)UNREACH|SQLITE_BUSY.*)$/;
const LOST_MESSAGE = /^Connection terminated|is not queryable$/;

/** What a request is told when a server that it needs is away. */
export function outage(cause: unknown): Error {
  return new ServiceUnavailableException(t('The service is not available just now. Try again in a moment.'), {
    cause,
  });
}

/** Whether a query failed because the database went away, and not because of what it asked. */
export function isLostConnection(error: unknown): boolean {
  const { name, driverError } = (error ?? {}) as { name?: string; driverError?: Error & { code?: string } };
  // TypeORM releases a transaction's runner when its connection breaks between two statements.
  if (name === 'QueryRunnerAlreadyReleasedError') return true;
  return LOST_CODE.test(driverError?.code ?? '') || LOST_MESSAGE.test(driverError?.message ?? '');
}

/** pg has one time limit for connecting and for waiting in a busy pool. These options set them apart. */
export function poolOptions(Base: typeof Client): object {
  class PromptClient extends Base {
    constructor(config: ClientConfig) {
      super({ ...config, password: config.password, connectionTimeoutMillis: CONNECT_MS });
    }
  }
  return { Client: PromptClient, connectionTimeoutMillis: POOL_WAIT_MS, keepAlive: true };
}

/** Makes queries fail with a 503 when PostgreSQL refuses connections or falls silent. */
export function watchPostgres(dataSource: DataSource): void {
  const driver = dataSource.driver as DataSource['driver'] & { master: Pool };
  const obtain = driver.obtainMasterConnection.bind(driver);
  driver.obtainMasterConnection = () => obtain().catch((cause: unknown) => Promise.reject(outage(cause)));
  cutSilentConnections(driver.master);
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
    if (!pool.ended) setTimeout(check, CHECK_MS).unref();
  };
  void check();
}

async function isSilent({ options }: Pool): Promise<boolean> {
  const probe = new (options.Client as unknown as typeof Client)(options);
  probe.on('error', () => undefined);
  const startedAt = Date.now();
  try {
    await probe.connect();
    void probe.end();
    return false;
  } catch (error) {
    // A refusal by PostgreSQL itself is an answer. A late timer means that it was this process that stood still.
    return !('severity' in (error as object)) && Date.now() - startedAt < CONNECT_MS + CHECK_MS;
  }
}
