import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { describeWith, isThorough, postgresUrl } from './needs.js';

export type Engine = 'sqlite' | 'postgres';

export interface TestDatabase {
  url: string;
  drop(): Promise<void>;
}

/** A new, empty database. */
export async function createDatabase(engine: Engine): Promise<TestDatabase> {
  if (engine === 'sqlite') {
    const folder = mkdtempSync(join(tmpdir(), 'purlin-db-'));
    return {
      url: `sqlite:${join(folder, 'test.db')}`,
      drop: async () => rmSync(folder, { recursive: true }),
    };
  }
  const name = `purlin_test_${randomBytes(6).toString('hex')}`;
  await administer(`CREATE DATABASE ${name}`);
  const url = Object.assign(new URL(postgresUrl), { pathname: name }).href;
  return { url, drop: () => administer(`DROP DATABASE ${name} WITH (FORCE)`) };
}

/** One suite for SQLite and one for PostgreSQL. */
export function describeOnBothDatabases(title: string, body: (engine: Engine) => void) {
  describe(`${title} on SQLite`, () => body('sqlite'));
  describeWith(['postgres'], `${title} on PostgreSQL`, () => body('postgres'));
}

/** For a long suite in which the database plays a small part. */
export function describeOnBothIfThorough(title: string, body: (engine: Engine) => void) {
  if (isThorough) describeOnBothDatabases(title, body);
  else describe(`${title} on SQLite`, () => body('sqlite'));
}

async function administer(sql: string) {
  const client = new pg.Client(postgresUrl);
  await client.connect();
  await client.query(sql).finally(() => client.end());
}
