import type pg from 'pg';
import { messageOf, PurlinError, withAdvice } from '../../support/errors.js';
import { tlsAdviceFor } from './tls-advice.js';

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
  const { Client } = await loadDriver();
  try {
    const client = new Client(config);
    // The next query fails too, and says why.
    client.on('error', () => undefined);
    await client.connect();
    return client;
  } catch (cause) {
    const advice = tlsAdviceFor(cause);
    throw advice ? new PurlinError(withAdvice(messageOf(cause), advice), { cause }) : cause;
  }
}
