import type { DataSource } from 'typeorm';
import { messageOf, PurlinError } from '../support/errors.js';
import { BUILT_IN_PREFIX, builtInMigrations } from './built-in.js';
import type { Migration, Schema } from './schema.js';
import { SqlSchema } from './sql-schema.js';

/** Any number will do, as long as every instance of an app asks PostgreSQL for the same lock. */
const ADVISORY_LOCK = 7_075_726;

export interface MigrationStatus {
  name: string;
  /** `missing`: applied to this database, but the app has no such file. */
  state: 'applied' | 'pending' | 'missing';
}

/** Applies and reverts migrations, each in a transaction of its own, and records them in `purlin_migrations`. */
export class Migrator {
  constructor(
    private readonly dataSource: DataSource,
    private readonly migrations: readonly Migration[],
  ) {}

  /** Applies what is pending, and returns the names of the app's migrations among it. */
  async up(): Promise<string[]> {
    const before = await this.applied();
    const done: string[] = [];
    for (const migration of [...builtInMigrations, ...this.migrations]) {
      const { name } = migration;
      if (before.includes(name)) continue;
      await this.transact(name, async (schema) => {
        // Another process may have applied it while this one waited for the lock.
        if ((await appliedIn(schema)).includes(name)) return;
        await migration.up(schema);
        await schema.query(
          'INSERT INTO purlin_migrations (position, name, applied_at) ' +
            'SELECT COALESCE(MAX(position), 0) + 1, :name, :now FROM purlin_migrations',
          { name, now: new Date().toISOString() },
        );
        done.push(name);
      });
    }
    return done.filter(isApps);
  }

  /** Reverts the app's most recently applied migration, and returns its name. */
  async down(): Promise<string | undefined> {
    const name = (await this.applied()).filter(isApps).at(-1);
    if (name === undefined) return undefined;
    const down = this.migrations.find((migration) => migration.name === name)?.down;
    if (!down)
      throw new PurlinError(`Cannot revert ${name}: migrations/${name}.ts must export down(schema).`);
    await this.transact(name, async (schema) => {
      await down(schema);
      await schema.query('DELETE FROM purlin_migrations WHERE name = :name', { name });
    });
    return name;
  }

  async status(): Promise<MigrationStatus[]> {
    const applied = (await this.applied()).filter(isApps);
    const known = this.migrations.map(({ name }) => name);
    return [...new Set([...known, ...applied])].sort().map((name) => {
      if (!known.includes(name)) return { name, state: 'missing' };
      return { name, state: applied.includes(name) ? 'applied' : 'pending' };
    });
  }

  private async applied(): Promise<string[]> {
    const runner = this.dataSource.createQueryRunner();
    try {
      return (await runner.hasTable('purlin_migrations')) ? await appliedIn(new SqlSchema(runner)) : [];
    } finally {
      await runner.release();
    }
  }

  private async transact(name: string, steps: (schema: Schema) => Promise<void>): Promise<void> {
    const runner = this.dataSource.createQueryRunner();
    const schema = new SqlSchema(runner);
    const sqlite = schema.dialect === 'sqlite';
    try {
      // Off, so that replacing a table does not cascade to its children. Inside a transaction it would be ignored.
      if (sqlite) await runner.query('PRAGMA foreign_keys = OFF');
      await runner.manager.transaction(async () => {
        if (!sqlite) await runner.query(`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK})`);
        await runner.query(
          'CREATE TABLE IF NOT EXISTS purlin_migrations ' +
            '(position integer NOT NULL, name text PRIMARY KEY, applied_at text NOT NULL)',
        );
        const brokenBefore = sqlite ? await brokenReferences(schema) : [];
        await steps(schema);
        await schema.finish();
        const broken = sqlite ? await brokenReferences(schema) : [];
        if (broken.length > brokenBefore.length) {
          throw new Error(
            `rows of "${broken[0].table}" would refer to missing rows of "${broken[0].parent}"`,
          );
        }
      });
    } catch (cause) {
      throw new PurlinError(`Migration ${name} failed and changed nothing: ${messageOf(cause)}`, { cause });
    } finally {
      if (sqlite) await runner.query('PRAGMA foreign_keys = ON');
      await runner.release();
    }
  }
}

const isApps = (name: string): boolean => !name.startsWith(BUILT_IN_PREFIX);

async function appliedIn(schema: Schema): Promise<string[]> {
  const rows = (await schema.query('SELECT name FROM purlin_migrations ORDER BY position')) as {
    name: string;
  }[];
  return rows.map(({ name }) => name);
}

async function brokenReferences(schema: Schema): Promise<{ table: string; parent: string }[]> {
  return (await schema.query('PRAGMA foreign_key_check')) as { table: string; parent: string }[];
}
