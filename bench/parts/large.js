// Purlin's latency at 1,000,000 rows beside its latency at 10,000, one request at a time.
import assert from 'node:assert/strict';
import { load } from 'cheerio';
import { median, sendLoad, warmUp } from '../lib/load.js';
import { FORM } from '../lib/pages.js';
import { printTable, short } from '../lib/report.js';
import { startServer, visit } from '../lib/server.js';

const LIST = '/shop/products';

export async function measureLargeTables(bench) {
  for (const engine of bench.engines) {
    const sides = [];
    try {
      for (const rows of [10_000, 1_000_000]) {
        const server = await startServer('purlin', bench.root, await bench.database(engine, rows));
        sides.push({ server });
        Object.assign(sides.at(-1), await requestsFor(server, rows));
      }
      const lines = [];
      for (const name of Object.keys(sides[0].requests)) {
        const runs = sides.map(() => []);
        const turns = [];
        for (const { server, cookie, requests } of sides) {
          const page = () => requests[name];
          const options = await warmUp(server, page, { cookie, seconds: bench.seconds, warmSeconds: 3 });
          turns.push(() => sendLoad(server, page, { ...options, connections: 1 }));
        }
        for (let round = 0; round < bench.rounds; round++)
          for (const [index, turn] of turns.entries()) runs[index].push((await turn()).p50);
        const [small, large] = runs.map(median);
        lines.push([
          name,
          short(small),
          short(large),
          short(large / small),
          large / small <= 3 ? 'met' : 'MISSED',
        ]);
      }
      printTable(
        `${engine}: median latency in ms`,
        ['Request', '10,000 rows', '1,000,000 rows', 'Ratio', 'At most 3'],
        lines,
      );
    } finally {
      await Promise.all(sides.map(({ server }) => server.stop()));
    }
  }
}

async function requestsFor({ url }, rows) {
  const nextFrom = async (query) => ({
    path: load((await visit(`${url}${LIST}?${query}`)).html)('[rel=next]').attr('href'),
  });
  const { cookie, token } = await visit(`${url}/shop/reviews/new`);
  const lookUp = async (text) => {
    const body = String(new URLSearchParams({ _csrf: token, _lookup: 'product', '_find.product': text }));
    const request = { method: 'POST', path: '/shop/reviews/new', body, status: 200 };
    const { items } = await (
      await fetch(url + request.path, { method: 'POST', body, headers: { ...FORM, cookie } })
    ).json();
    assert(items.length > 0, `The look-up finds no "${text}".`);
    return request;
  };
  const deep = (rows / 25) * 0.9;
  const requests = {
    'first page': { path: LIST },
    'sorted by name': { path: `${LIST}?sort=name&dir=desc` },
    'next page, 90% of the way in': await nextFrom(`page=${deep}`),
    'the same, sorted by name': await nextFrom(`sort=name&page=${deep}`),
    'look-up, a common word': await lookUp('kettle'),
    'look-up, a whole name': await lookUp(`Brass anvil ${rows - (rows % 70)}`),
    'look-up, a rare word inside a name': await lookUp(`${rows - (rows % 70)}`),
  };
  return { cookie, requests };
}
