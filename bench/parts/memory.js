// Whether Purlin's memory stays flat: over many requests, and during a large export.
import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { createInflateRaw } from 'node:zlib';
import { HEAP_FLAGS, liveHeapOf } from '../lib/heap.js';
import { sendLoad } from '../lib/load.js';
import { pages } from '../lib/pages.js';
import { printTable, short, whole } from '../lib/report.js';
import { startServer, visit } from '../lib/server.js';

const STEPS = 5;
const REQUESTS = 200_000;
const ROWS = 1_000_000;
const SHEET = 'xl/worksheets/sheet1.xml';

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
      [`an export of ${whole(ROWS)} rows`, ...(await using(ROWS, duringCsvExport))],
      ['the same as a workbook', ...(await using(ROWS, duringWorkbookExport))],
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

async function duringCsvExport(server) {
  const { body } = await fetch(`${server.url}/shop/products/export.csv`);
  return whileReading(server, body, '\n');
}

/** Its sheet is unpacked as it arrives, to count the rows. */
async function duringWorkbookExport(server) {
  const { body } = await fetch(`${server.url}/shop/products/export.xlsx`);
  return whileReading(server, Readable.from(fromSheetOn(body)).pipe(createInflateRaw()), '</row>');
}

/** A part's packed content follows its name. */
async function* fromSheetOn(zip) {
  let head = Buffer.alloc(0);
  for await (const chunk of zip) {
    if (head.includes(SHEET)) yield chunk;
    else {
      head = Buffer.concat([head, chunk]);
      if (head.includes(SHEET)) yield head.subarray(head.indexOf(SHEET) + SHEET.length);
    }
  }
}

async function whileReading(server, chunks, lineEnd) {
  const readings = [];
  let lines = 0;
  let rest = '';
  for await (const chunk of chunks) {
    const parts = (rest + Buffer.from(chunk).toString('latin1')).split(lineEnd);
    rest = parts.pop();
    lines += parts.length;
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
