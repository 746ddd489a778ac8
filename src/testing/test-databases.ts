import { randomBytes } from 'node:crypto';
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { DataSource } from 'typeorm';
import { openDatabase } from '../databases/open-database.js';
import { loadMigrations } from '../migrations/load-migrations.js';
import { Migrator } from '../migrations/migrator.js';
import { PurlinError } from '../support/errors.js';

/** Makes and drops databases by name. */
interface Server {
  urlOf(name: string): string;
  create(name: string, original?: string): Promise<void>;
  drop(name: string): Promise<void>;
  close(): Promise<void>;
}

/** Migrates once, and gives each test a copy. Only databases that it made itself are ever written to. */
export class TestDatabases {
  private readonly original = `purlin_test_${randomBytes(6).toString('hex')}`;
  private readonly copy = `${this.original}_copy`;

  private constructor(private readonly server: Server) {}

  /** `serverUrl` names a PostgreSQL server; without one, the databases are temporary SQLite files. */
  static async open(root: string, serverUrl: string | undefined): Promise<TestDatabases> {
    const databases = new TestDatabases(serverUrl ? await postgresServer(serverUrl, root) : sqliteServer());
    try {
      await databases.migrate(root);
      return databases;
    } catch (error) {
      await databases.close();
      throw error;
    }
  }

  /** The URL of a new copy, which takes the place of the last one. */
  async fresh(): Promise<string> {
    await this.server.drop(this.copy);
    await this.server.create(this.copy, this.original);
    return this.server.urlOf(this.copy);
  }

  async close(): Promise<void> {
    await this.server.drop(this.copy);
    await this.server.drop(this.original);
    await this.server.close();
  }

  private async migrate(root: string): Promise<void> {
    await this.server.create(this.original);
    const dataSource = await openDatabase({ databaseUrl: this.server.urlOf(this.original), root });
    try {
      await skipDiskFlushes(dataSource);
      await new Migrator(dataSource, await loadMigrations(root, 'source')).up();
    } finally {
      await dataSource.destroy();
    }
  }
}

/** Nothing in a test's database needs to survive a power cut. */
export async function skipDiskFlushes(dataSource: DataSource): Promise<void> {
  if (dataSource.options.type !== 'postgres') await dataSource.query('PRAGMA synchronous = OFF');
}

function sqliteServer(): Server {
  const folder = mkdtempSync(join(tmpdir(), 'purlin-test-'));
  return {
    urlOf: (name) => `sqlite:${join(folder, name)}`,
    async create(name, original) {
      if (original) copyFileSync(join(folder, original), join(folder, name));
    },
    async drop(name) {
      for (const suffix of ['', '-wal', '-shm']) rmSync(join(folder, name + suffix), { force: true });
    },
    close: async () => rmSync(folder, { recursive: true, force: true }),
  };
}

async function postgresServer(url: string, root: string): Promise<Server> {
  if (!/^postgres(ql)?:\/\//.test(url) || !URL.canParse(url)) {
    throw new PurlinError(
      'TEST_DATABASE_URL must look like postgres://user@host/postgres. For SQLite, leave it unset.',
    );
  }
  const admin = await openDatabase({ databaseUrl: url, root }).catch((cause: Error) => {
    throw new PurlinError(cause.message.replace('DATABASE_URL', 'TEST_DATABASE_URL'), { cause });
  });
  return {
    urlOf: (name) => Object.assign(new URL(url), { pathname: name }).href,
    create: (name, original) =>
      admin.query(`CREATE DATABASE ${name} ${original ? `TEMPLATE ${original}` : ''}`),
    drop: (name) => admin.query(`DROP DATABASE IF EXISTS ${name} WITH (FORCE)`),
    close: () => admin.destroy(),
  };
}
