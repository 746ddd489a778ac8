// Serves the generated app as one of two worlds, and takes the test's orders on a second port.
import crypto from 'node:crypto';
import { createServer } from 'node:http';
import { syncBuiltinESMExports } from 'node:module';
import { json } from 'node:stream/consumers';
import { mock } from 'node:test';
import { Accounts, actAs, ApiTokens, Files, startApp, TypeOrmRepository } from 'purlin';
import { DataSource } from 'typeorm';
import { AppModule } from './dist/src/app.module.js';

// Time and chance follow from the moment that the test names. So both worlds give a file the same id and an entry the
// same time, and versions, ETags and cookies can be compared where they would otherwise have to be blanked.
const START = Date.parse('2030-01-01T00:00:00Z');
let [moment, draws] = [0, {}];
function goTo(next) {
  [moment, draws] = [next, {}];
  mock.timers.setTime(START + moment * 100);
}
mock.timers.enable({ apis: ['Date'], now: START });
const { randomBytes } = crypto;
crypto.randomBytes = (size, callback) => {
  if (callback) return randomBytes(size, callback);
  draws[size] = (draws[size] ?? 0) + 1;
  return crypto
    .createHash('shake256', { outputLength: size })
    .update(`${moment} ${size} ${draws[size]}`)
    .digest();
};
syncBuiltinESMExports();

const control = createServer((request, response) => {
  json(request)
    .then((given) => orders[request.url.slice(1)](given))
    .then(
      (answer) => response.end(JSON.stringify(answer)),
      (error) => response.writeHead(500).end(error.stack),
    );
});
await new Promise((resolve) => control.listen(0, '127.0.0.1', resolve));
console.log(`Orders go to port ${control.address().port}`);

const app = await startApp(AppModule, (made) => {
  made.getHttpServer().prependListener('request', ({ headers }) => goTo(Number(headers['x-request-id'])));
});
const [source, accounts] = [app.get(DataSource), app.get(Accounts)];

const orders = {
  /** Empties the database and writes the steps. Gives an API token of the account with this address. */
  async plant({ from, steps, email }) {
    await empty();
    for (const [index, step] of steps.entries()) {
      goTo(from + index);
      if (step) await take(step);
    }
    const account = email && (await accounts.findByEmail(email));
    return account ? (await app.get(ApiTokens).issue(account)).secret : '';
  },

  /** Every row of the app's own tables, by plain SQL. */
  async rows() {
    const tables = {};
    for (const { tableName } of source.entityMetadatas)
      tables[tableName] = await source.query(`SELECT * FROM "${tableName}"`);
    return tables;
  },
};

async function take({ model, key, values, by }) {
  const { target } = source.entityMetadatas.find(({ name }) => name === model);
  const records = target === accounts.type ? accounts : new TypeOrmRepository(source, target);
  for (const [name, value] of Object.entries(values ?? {})) {
    if (value?.file)
      values[name] = await app.get(Files).add({ name: `${value.file}.txt`, bytes: Buffer.from(value.file) });
  }
  await actAs({ user: by, unrestricted: true }, async () => {
    if (key === undefined) return records.add(values);
    const stored = await records.find(key);
    return values ? records.update(stored, values) : records.remove(stored);
  });
}

async function empty() {
  const isPostgres = source.options.type === 'postgres';
  const found = await source.query(
    isPostgres
      ? 'SELECT tablename AS name FROM pg_tables WHERE schemaname = current_schema()'
      : "SELECT name FROM sqlite_master WHERE type = 'table'",
  );
  const tables = found.filter(({ name }) => !name.includes('migrations')).map(({ name }) => `"${name}"`);
  if (isPostgres) return source.query(`TRUNCATE ${tables} RESTART IDENTITY`);
  await source.transaction(async (manager) => {
    await manager.query('PRAGMA defer_foreign_keys = ON');
    for (const table of tables) await manager.query(`DELETE FROM ${table}`);
  });
}
