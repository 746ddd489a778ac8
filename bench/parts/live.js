// What open live pages cost: memory while they wait, and time when a record that they all show is saved.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { load } from 'cheerio';
import { liveProductApp } from '../lib/app.js';
import { makeDatabase } from '../lib/database.js';
import { HEAP_FLAGS, liveHeapOf } from '../lib/heap.js';
import { printTable, printTarget, short, whole } from '../lib/report.js';
import { signIn, startServer, visit } from '../lib/server.js';

const PAGES = 1000;
const LIST = '/shop/products';

export async function measureLivePages({ folder, engines: [engine] }) {
  const root = liveProductApp(folder, PAGES);
  const database = await makeDatabase(root, engine, 10_000);
  const server = await startServer('purlin', root, database, HEAP_FLAGS);
  const streams = [];
  try {
    const cookie = await signIn(server);
    const { html } = await visit(server.url + LIST, cookie);
    const { stream, pass } = load(html)('script[data-live]').data();
    const reading = async () => [server.megabytes(), await liveHeapOf(server)];

    const started = await reading();
    // Each page has been served before it connects, and so many requests make the heap grow by themselves.
    for (let count = 1; count < PAGES; count++) await visit(server.url + LIST, cookie);
    const before = await reading();
    while (streams.length < PAGES) streams.push(await follow(`${server.url}${stream}?page=${pass}`, cookie));
    const open = await reading();

    const [start, cpu] = [performance.now(), server.cpuMilliseconds()];
    await rename(server.url + load(html)('a[data-edit]').attr('href'), cookie);
    while (streams.some(({ states }) => states.size < 2)) await sleep(20);
    const [seconds, cpuSeconds] = [performance.now() - start, server.cpuMilliseconds() - cpu].map(
      (ms) => ms / 1000,
    );
    const told = await reading();

    printTable(
      `${engine}, signed in: ${whole(PAGES)} live lists`,
      ['When', 'Resident memory, MB', 'Live heap, MB'],
      Object.entries({
        'After one request': started,
        'All have been served': before,
        'All are open': open,
        'All have been told of a save': told,
      }).map(([when, figures]) => [when, ...figures.map(short)]),
    );
    console.log(`\nThe last was told after ${short(seconds)} s, for ${short(cpuSeconds)} s of CPU.\n`);
    printTarget('MB that the open pages add to a new server', Math.max(open[0], told[0]) - started[0], {
      most: 100,
    });
  } finally {
    for (const { response } of streams) response.destroy();
    await server.stop();
    await database.drop();
  }
}

/** Collects each different thing that the server says of a page. */
async function follow(url, cookie) {
  const [response] = await once(
    get(url, { headers: { cookie, accept: 'text/event-stream' }, agent: false }),
    'response',
  );
  assert.equal(response.statusCode, 200);
  const states = new Set();
  response.on('data', (chunk) => {
    for (const event of String(chunk).trim().split('\n\n'))
      states.add(JSON.parse(event.slice('data: '.length)).states.page);
  });
  await once(response, 'data');
  return { response, states };
}

async function rename(url, signedIn) {
  const { html, cookie } = await visit(url, signedIn);
  const body = new URLSearchParams(load(html)('main form').serialize());
  body.set('name', 'A new name');
  const { status } = await fetch(url, { method: 'POST', headers: { cookie }, body, redirect: 'manual' });
  assert.equal(status, 303);
}
