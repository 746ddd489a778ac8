// The whole page of a generated report, with its chart and its links, beside the one statement that a person would write.
import assert from 'node:assert/strict';
import { load } from 'cheerio';
import { reportingApp } from '../lib/app.js';
import { emptyDatabase, numbers } from '../lib/database.js';
import { median } from '../lib/load.js';
import { printTable, printTarget, short, whole } from '../lib/report.js';
import { startServer, visit } from '../lib/server.js';

const ZONE = 'Europe/Berlin';
const REGIONS = 20;
const [START, SECONDS] = [Date.UTC(2024, 0) / 1000, 3 * 365 * 86_400];
const REPORTS = { days: 'day:month', instants: 'paid:month', both: 'region,paid:month' };

/** SQLite knows no time zones, so its bare statement has the easier task of UTC. Nor is its sum exact. */
const GROUPS = {
  sqlite: { 'day:month': 'substr(day, 1, 7)', 'paid:month': 'substr(paid, 1, 7)', region: 'region_id' },
  postgres: {
    'day:month': "date_trunc('month', CAST(day AS timestamp))",
    'paid:month': `date_trunc('month', paid AT TIME ZONE '${ZONE}')`,
    region: 'region_id',
  },
};

export async function measureReports(bench) {
  const root = reportingApp(bench.folder, REPORTS);
  const rows = bench.sizes.at(-1);
  for (const engine of bench.engines) {
    const database = await emptyDatabase(root, engine);
    const results = [];
    let server;
    try {
      await fill(database, rows);
      server = await startServer('purlin', root, database, [], { TIME_ZONE: ZONE });
      for (const [name, by] of Object.entries(REPORTS))
        results.push({ by, times: await compare(bench, database, `${server.url}/shop/${name}`, by) });
    } finally {
      await server?.stop();
      await database.drop();
    }
    printTable(
      `${engine}: a report on ${whole(rows)} rows, median in ms`,
      ['Grouped by', 'Bare SQL', 'The page'],
      results.map(({ by, times }) => [by, ...times.map(short)]),
    );
    console.log();
    for (const { by, times } of results)
      printTarget(`a report by ${by}, over the bare SQL`, times[1] / times[0], { most: 1.5 });
  }
}

/** Three years of sales, in the order that they were made. */
async function fill({ engine, query, settle }, rows) {
  const second = `${START} + CAST(i AS bigint) * ${SECONDS} / ${rows + 1}`;
  const [day, instant] =
    engine === 'sqlite'
      ? [`date(${second}, 'unixepoch')`, `strftime('%Y-%m-%d %H:%M:%f', ${second}, 'unixepoch')`]
      : [`CAST(to_timestamp(${second}) AT TIME ZONE 'UTC' AS date)`, `to_timestamp(${second})`];
  await query(`${numbers(REGIONS)} INSERT INTO regions (name) SELECT 'Region ' || i FROM n`);
  await query(`${numbers(rows)} INSERT INTO sales (region_id, day, paid, total)
    SELECT i % ${REGIONS} + 1, ${day}, ${instant}, (i % 2000) + 0.95 FROM n`);
  await settle();
}

async function compare({ rounds }, { engine, connect }, url, by) {
  const groups = by.split(',').map((name) => GROUPS[engine][name]);
  const sql = `SELECT ${groups.join(', ')}, SUM(total) AS total FROM sales GROUP BY ${groups.map((_, at) => at + 1)}`;
  const connection = await connect();
  try {
    const sides = [() => connection.query(sql), () => visit(url)];
    const [bare, { html }] = [await sides[0](), await sides[1]()];
    const shown = Number(load(html)('.summary tfoot a').text().replaceAll(',', ''));
    const expected = bare.reduce((sum, { total }) => sum + Number(total), 0);
    assert(Math.abs(shown - expected) < 1, `The report's total is ${shown}, and not ${expected}.`);

    const times = sides.map(() => []);
    for (let round = 0; round < rounds; round++) {
      for (const index of round % 2 ? [1, 0] : [0, 1]) {
        const start = performance.now();
        await sides[index]();
        times[index].push(performance.now() - start);
      }
    }
    return times.map(median);
  } finally {
    await connection.close();
  }
}
