// Databases with the app's own migrations and generated rows, so that every server meets the same indexes.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import pg from 'pg';
import { account, purlin } from './app.js';

const postgresUrl = process.env.PURLIN_TEST_POSTGRES ?? 'postgres://postgres@127.0.0.1:5432/postgres';
const CATEGORIES = 20;
export const ROWS_OF_A_TENANT = 1000;

async function onPostgres(url, sql) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(sql).finally(() => client.end())).rows;
}

function onSqlite(path, sql) {
  const database = new Sqlite(path);
  try {
    const statement = database.prepare(sql);
    return statement.reader ? statement.all() : void statement.run();
  } finally {
    database.close();
  }
}

/** A connection that stays open, for statements that are timed. */
async function openPostgres(url) {
  const client = new pg.Client(url);
  await client.connect();
  return { query: async (sql) => (await client.query(sql)).rows, close: () => client.end() };
}

function openSqlite(path) {
  const database = new Sqlite(path);
  return { query: (sql) => database.prepare(sql).all(), close: () => database.close() };
}

export const numbers = (count) =>
  `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})`;
const pick = (number, words) =>
  `CASE ${number} % ${words.length} ${words.map((word, index) => `WHEN ${index} THEN '${word}'`).join(' ')} END`;

export async function emptyDatabase(root, engine) {
  const name = `purlin_bench_${randomBytes(6).toString('hex')}`;
  const path = join(root, `${name}.db`);
  const url =
    engine === 'sqlite' ? `sqlite:${path}` : Object.assign(new URL(postgresUrl), { pathname: name }).href;
  const query = async (sql) => (engine === 'sqlite' ? onSqlite(path, sql) : onPostgres(url, sql));
  if (engine === 'postgres') await onPostgres(postgresUrl, `CREATE DATABASE ${name}`);

  purlin(root, ['migrate'], { env: { DATABASE_URL: url } });
  const settle = () => query(engine === 'postgres' ? 'VACUUM ANALYZE' : 'PRAGMA wal_checkpoint(TRUNCATE)');
  const drop = () => engine === 'postgres' && onPostgres(postgresUrl, `DROP DATABASE ${name} WITH (FORCE)`);
  const connect = () => (engine === 'sqlite' ? openSqlite(path) : openPostgres(url));
  return { engine, url, query, connect, settle, drop };
}

export async function makeDatabase(root, engine, rows, { hasTenants = false } = {}) {
  const database = await emptyDatabase(root, engine);
  const { url, query } = database;
  purlin(root, ['user', 'add', account.email], { env: { DATABASE_URL: url }, input: account.password });
  await query(`${numbers(CATEGORIES)} INSERT INTO categories (name) SELECT 'Category ' || i FROM n`);
  // Each tenant's rows lie all over the table, as they would after years of use.
  const tenants = rows / ROWS_OF_A_TENANT;
  const [moreColumns, moreValues] = hasTenants
    ? [', company_id, cost', `, i % ${tenants} + 1, 0.5`]
    : ['', ''];
  if (hasTenants) {
    await query(`${numbers(tenants)} INSERT INTO companies (name) SELECT 'Company ' || i FROM n`);
    await query('UPDATE user_accounts SET company_id = 1');
  }
  await query(`${numbers(rows)}
    INSERT INTO products (name, price, stock, active, released, status, contact, description, category_id${moreColumns})
    SELECT ${pick('i', ['Brass', 'oak', 'Steel', 'linen', 'Glass', 'clay', 'Wool'])} || ' ' ||
      ${pick('i', ['anvil', 'bucket', 'candle', 'drawer', 'easel', 'funnel', 'gate', 'hinge', 'jug', 'kettle'])} || ' ' || i,
      (i % 2000) + 0.95, i % 1500, i % 3 > 0, '2024-03-01', ${pick('i', ['draft', 'listed', 'retired'])},
      'sales' || i || '@example.com', '<p>A <b>made-up</b> product.</p>', i % ${CATEGORIES} + 1${moreValues}
    FROM n`);
  await database.settle();
  return { ...database, rows };
}
