// A signed-in list of one tenant, with a hidden field, beside the same list in an app that declares nothing.
import assert from 'node:assert/strict';
import { load } from 'cheerio';
import { guardedProductApp } from '../lib/app.js';
import { makeDatabase, ROWS_OF_A_TENANT } from '../lib/database.js';
import { median, sendLoad, warmUp } from '../lib/load.js';
import { printTable, printTarget, short, whole } from '../lib/report.js';
import { signIn, startServer, visit } from '../lib/server.js';

const LIST = '/shop/products';
const lists = { list: LIST, 'sorted by name': `${LIST}?sort=name` };

export async function measureRights(bench) {
  const root = guardedProductApp(bench.folder);
  for (const engine of bench.engines) {
    const lines = [];
    for (const rows of [bench.sizes[0], bench.sizes.at(-1)].filter(
      (size, index, all) => all.indexOf(size) === index,
    )) {
      const database = await makeDatabase(root, engine, rows, { hasTenants: true });
      const servers = [];
      try {
        servers.push(await startServer('purlin', bench.root, await bench.database(engine, rows)));
        servers.push(await startServer('purlin', root, database));
        for (const [name, rates] of await compare(bench, servers, rows)) lines.push({ name, rows, rates });
      } finally {
        await Promise.all(servers.map((server) => server.stop()));
        await database.drop();
      }
    }
    printTable(
      `${engine}, signed in: requests a second`,
      ['Page', 'Rows', 'Tenants', 'Plain', 'With a tenant and a hidden field'],
      lines.map(({ name, rows, rates }) => [
        name,
        whole(rows),
        whole(rows / ROWS_OF_A_TENANT),
        ...rates.map(short),
      ]),
    );
    console.log();
    for (const { name, rows, rates } of lines)
      printTarget(`${name} at ${whole(rows)} rows, over the plain one`, rates[1] / rates[0], { least: 0.8 });
  }
}

async function compare({ rounds, seconds }, servers, rows) {
  const cookies = await Promise.all(servers.map(signIn));
  const [plain, guarded] = await Promise.all(
    servers.map(async ({ url }, index) => load((await visit(url + LIST, cookies[index])).html)),
  );
  assert(plain.text().includes(`1–25 of ${whole(rows)}`));
  assert(
    guarded.text().includes(`1–25 of ${whole(ROWS_OF_A_TENANT)}`),
    'The list is not that of one tenant.',
  );
  assert.equal(guarded('thead').text(), plain('thead').text(), 'The lists do not have the same columns.');

  const results = [];
  for (const [name, path] of Object.entries(lists)) {
    const page = () => ({ path });
    const sides = [];
    for (const [index, server] of servers.entries()) {
      const options = await warmUp(server, page, {
        cookie: cookies[index],
        seconds,
        warmSeconds: path === LIST ? 8 : 1,
      });
      sides.push({ server, options, rates: [] });
    }
    for (let round = 0; round < rounds; round++) {
      for (const { server, options, rates } of round % 2 ? sides.toReversed() : sides)
        rates.push((await sendLoad(server, page, options)).rate);
    }
    results.push([name, sides.map(({ rates }) => median(rates))]);
  }
  return results;
}
