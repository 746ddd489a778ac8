import type pg from 'pg';
import { PurlinError } from '../../support/errors.js';

export async function loadDriver(): Promise<typeof pg> {
  const loaded = await import('pg').catch((cause: unknown) => {
    throw new PurlinError('The URL names PostgreSQL, but its driver is missing. Run: npm install pg', {
      cause,
    });
  });
  return loaded.default;
}

/** A connection of its own, without TypeORM, for a command. */
export async function connectClient(config: pg.ClientConfig): Promise<pg.Client> {
  const client = new (await loadDriver()).Client(config);
  // The next query fails too, and says why.
  client.on('error', () => undefined);
  await client.connect();
  return client;
}
