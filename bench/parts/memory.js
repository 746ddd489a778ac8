// Whether Purlin's memory stays flat: over many requests, and during a large export.
import assert from 'node:assert/strict';
import { HEAP_FLAGS, liveHeapOf } from '../lib/heap.js';
import { sendLoad } from '../lib/load.js';
import { pages } from '../lib/pages.js';
import { printTable, short, whole } from '../lib/report.js';
import { startServer, visit } from '../lib/server.js';

const STEPS = 5;
const REQUESTS = 200_000;
const ROWS = 1_000_000;

export async function measureMemory(bench) {
  const using = async (rows, work) => {
    const database = await bench.database(bench.engines[0], rows);
    const server = await startServer('purlin', bench.root, database, HEAP_FLAGS);
    return work(server).finally(() => server.stop());
  };
  printTable(
    `${bench.engines[0]}: resident memory (and live heap) in MB, after each fifth`,
    ['Work', ...Array.from({ length: STEPS }, (_, step) => step + 1)],
    [
      [`${whole(REQUESTS)} lists, details and edit forms`, ...(await using(10_000, overRequests))],
      [`an export of ${whole(ROWS)} rows`, ...(await using(ROWS, duringExport))],
    ],
  );
}

async function overRequests(server) {
  const { cookie } = await visit(`${server.url}/shop/products`);
  const mix = [pages.list, pages.details, pages.edit];
  const readings = [];
  let sent = 0;
  while (readings.length < STEPS) {
    await sendLoad(server, () => mix[sent++ % mix.length]({ rows: 10_000 }), {
      cookie,
      amount: REQUESTS / STEPS,
    });
    readings.push(await reading(server));
  }
  return readings;
}

async function duringExport(server) {
  const readings = [];
  let lines = 0;
  for await (const chunk of (await fetch(`${server.url}/shop/products/export.csv`)).body) {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
    if (lines >= ((readings.length + 1) * ROWS) / STEPS) readings.push(await reading(server));
  }
  assert.equal(lines, ROWS + 1);
  return readings;
}

/** Resident memory rises and falls with the garbage in it, so a leak shows in the live heap. */
async function reading(server) {
  const resident = server.megabytes();
  return `${whole(resident)} (${short(await liveHeapOf(server))})`;
}
