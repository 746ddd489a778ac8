import { DataSource } from 'typeorm';
import { backUpDatabase } from '../../generators/backups/back-up.js';
import { hasRows } from '../../generators/migrations/peek.js';
import { readInBatches } from '../../src/databases/cursor.js';
import { Lease, leaseStoreOf } from '../../src/instances/lease.js';
import { Migrator } from '../../src/migrations/migrator.js';
import type { Schema } from '../../src/migrations/schema.js';
import { Services } from '../../src/support/services.js';
import { databaseWith, sql } from '../generators/from-db/source-databases.js';
import { BareApp } from '../generators/in-process.js';
import type { TestDatabase } from '../support/databases.js';
import { describeWith } from '../support/needs.js';
import { startPgBouncer } from '../support/pgbouncer.js';
import { Site } from '../support/site.js';

/** All that a session can hold between transactions. */
const LEFT_BEHIND = `
  SELECT 'setting ' || name FROM pg_settings WHERE source = 'session'
    AND name NOT IN ('application_name', 'client_encoding', 'DateStyle', 'TimeZone', 'standard_conforming_strings')
  UNION ALL SELECT 'advisory lock' FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()
  UNION ALL SELECT 'table ' || relname FROM pg_class WHERE relnamespace = pg_my_temp_schema()
  UNION ALL SELECT 'function ' || proname FROM pg_proc WHERE pronamespace = pg_my_temp_schema()
  UNION ALL SELECT 'statement ' || name FROM pg_prepared_statements
  UNION ALL SELECT 'cursor ' || name FROM pg_cursors WHERE name <> ''
  UNION ALL SELECT 'channel ' || pg_listening_channels()`;

describeWith(['postgres', 'pgbouncer', 'postgresPrograms'], 'Through PgBouncer in transaction mode', () => {
  let database: TestDatabase;
  let pooler: Awaited<ReturnType<typeof startPgBouncer>>;
  let site: Site;
  const migrator = (up: (schema: Schema) => Promise<void>, name: string) =>
    new Migrator(site.app.get(DataSource), [{ name, up }]);

  beforeAll(async () => {
    database = await databaseWith(
      'postgres',
      'CREATE TABLE parts (id serial PRIMARY KEY, code text)',
      "INSERT INTO parts (code) VALUES ('1'), ('2')",
    );
    pooler = await startPgBouncer(database.url);
    site = await new Site({ settings: { DATABASE_URL: pooler.url } }).start();
  }, 60_000);

  afterEach(async () => expect(await sql(pooler.url, LEFT_BEHIND)).toEqual([]));

  afterAll(async () => {
    BareApp.removeAll();
    await site?.stop();
    await pooler?.stop();
    await database.drop();
  });

  test("one client's setting does reach the next", async () => {
    await sql(pooler.url, "SET work_mem = '5MB'");
    expect(await sql(pooler.url, LEFT_BEHIND)).toEqual([['setting work_mem']]);
    await sql(pooler.url, 'RESET work_mem');
  });

  test('the live app can still write after scaffold --from-db has read its database', async () => {
    const app = await BareApp.make();
    expect(await app.does(['scaffold', '--from-db', pooler.url, '--area', 'old', '--dry-run'])).toContain(
      'part.ts',
    );
    expect(
      await site.app.get(DataSource).query("INSERT INTO parts (code) VALUES ('3') RETURNING code"),
    ).toEqual([{ code: '3' }]);
  }, 120_000);

  test('planning a migration sees the rows', async () => {
    expect(await hasRows(site.root, 'parts')).toBe(true);
  });

  test('a migration converts values, whether it is rehearsed or applied', async () => {
    const convert = migrator(
      (schema) => schema.changeColumn('parts', 'code', { type: 'integer' }),
      '1-convert',
    );
    expect(await convert.rehearse()).toHaveLength(1);
    expect(await convert.up()).toEqual(['1-convert']);
  });

  test('a migration goes on after a conversion that was refused', async () => {
    const tolerant = migrator(
      (schema) => schema.changeColumn('parts', 'code', { type: 'date' }).catch(() => {}),
      '2-try',
    );
    expect(await tolerant.up()).toEqual(['2-try']);
  });

  test('a lease excludes others, and guards a write', async () => {
    const store = leaseStoreOf(site.app.get(Services))!;
    const lease = (await Lease.take(store, 'a', 60_000, 0))!;
    expect(await Lease.take(store, 'a', 60_000, 0)).toBeUndefined();
    expect(await lease.guard(async () => {})).toBe(true);
    await lease.release();
  });

  test('rows are read in batches through a cursor', async () => {
    const rows: unknown[] = [];
    await readInBatches(
      site.app.get(DataSource),
      ['SELECT id FROM parts WHERE id = $1', [1]],
      async (batch) => void rows.push(...batch),
    );
    expect(rows).toEqual([{ id: 1 }]);
  });

  test("a backup is refused, since pg_dump would empty the app's search path", async () => {
    await expect(backUpDatabase(site.root)).rejects.toThrow(/pooler.*the server's own address/);
  });
});
