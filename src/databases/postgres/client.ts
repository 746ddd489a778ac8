import type { Client, ClientConfig } from 'pg';
import { PurlinError } from '../../support/errors.js';

/** A connection of its own, without TypeORM, for a command. */
export async function connectClient(config: ClientConfig): Promise<Client> {
  const { default: pg } = await import('pg').catch((cause: unknown) => {
    throw new PurlinError('The driver for PostgreSQL is missing. Run: npm install pg', { cause });
  });
  const client = new pg.Client(config);
  // The next query fails too, and says why.
  client.on('error', () => undefined);
  await client.connect();
  return client;
}
