// Imports and exports a long file in a newly scaffolded app, while another client keeps opening a page.
// Usage: npm run build && node bench/csv.js [rows] [--keep]    DATABASE_URL may name an empty PostgreSQL database.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { newApp, purlin } from './lib/app.js';

const rows = Number(process.argv[2] ?? 100_000);
const folder = mkdtempSync(join(tmpdir(), 'purlin-bench-'));
const root = join(folder, 'shop');

function scaffold() {
  newApp(folder, 'shop');
  for (const line of [
    'generate model Category name:string --area shop',
    'generate model Product name:string:80:unique price:decimal released:date category:Category --area shop',
    'scaffold Category Product --public',
    'migrate',
  ]) {
    purlin(root, line.split(' '));
  }
}

async function upload(base, text) {
  const form = await fetch(`${base}/import`);
  const cookie = form.headers
    .getSetCookie()
    .map((header) => header.split(';')[0])
    .join('; ');
  const body = new FormData();
  body.set('_csrf', /name="_csrf" value="([^"]+)"/.exec(await form.text())[1]);
  body.set('file', new Blob([text]), 'rows.csv');
  const stages = {};
  let answer = await fetch(`${base}/import`, { method: 'POST', headers: { cookie }, body });
  while (answer.status === 202) {
    const [stage] = /Checking|Saving|Waiting/.exec(await answer.text());
    const since = performance.now();
    await delay(250);
    answer = await fetch(answer.url);
    stages[stage] = (stages[stage] ?? 0) + (performance.now() - since) / 1000;
  }
  const parts = Object.entries(stages).map(
    ([stage, seconds]) => `${stage.toLowerCase()} ${seconds.toFixed(1)} s`,
  );
  return [`status ${answer.status}`, ...parts].join(', ');
}

/** Processor seconds and peak memory, where Linux tells them. */
function usageOf(pid) {
  if (process.platform !== 'linux') return { seconds: NaN, megabytes: NaN };
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(' ').slice(13, 15).map(Number);
  const [, peak] = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'));
  return { seconds: (user + system) / 100, megabytes: Math.round(peak / 1024) };
}

/** Each step gets a new process, so that its peak memory is its own. */
async function measure(title, work) {
  const env = { ...process.env, PORT: '0', NODE_ENV: 'production' };
  const app = spawn(process.execPath, ['dist/src/main.js'], {
    cwd: root,
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  try {
    const origin = await new Promise((found, failed) => {
      app.stdout.on(
        'data',
        (text) => /http:\/\/[\d.:]+/.test(text) && found(/http:\/\/[\d.:]+/.exec(text)[0]),
      );
      app.on('exit', () => failed(new Error('The app did not start.')));
    });
    const open = async () => (await fetch(`${origin}/shop/categories`)).text();
    await open();
    const [before, started, waits] = [usageOf(app.pid), performance.now(), []];
    let outcome;
    const working = work(`${origin}/shop`).then(
      (text) => (outcome = text),
      (error) => (outcome = error),
    );
    while (outcome === undefined) {
      const since = performance.now();
      await open();
      waits.push(performance.now() - since);
      await Promise.race([working, delay(200)]);
    }
    if (outcome instanceof Error) throw outcome;
    const after = usageOf(app.pid);
    waits.sort((a, b) => a - b);
    console.log(
      `${title}: ${((performance.now() - started) / 1000).toFixed(1)} s (${outcome})\n` +
        `  processor ${(after.seconds - before.seconds).toFixed(1)} s, peak memory ${before.megabytes} to ${after.megabytes} MB, ` +
        `another page: median ${Math.round(waits[waits.length >> 1])} ms, longest ${Math.round(waits.at(-1))} ms`,
    );
  } finally {
    app.kill();
    await once(app, 'close');
  }
}

const fileOf = (heading, count, line) =>
  [heading, ...Array.from({ length: count }, (_, n) => line(n))].join('\r\n');
const products = (count) =>
  fileOf('Name,Price,Released,Category', count, (n) => `Part ${n},${n % 997}.50,2024-03-01,Group ${n % 50}`);

try {
  scaffold();
  let exported;
  await measure('Import 50 categories', (shop) =>
    upload(
      `${shop}/categories`,
      fileOf('Name', 50, (n) => `Group ${n}`),
    ),
  );
  await measure(`Import ${rows} new rows`, (shop) => upload(`${shop}/products`, products(rows)));
  await measure('Export them by price', async (shop) => {
    exported = await (await fetch(`${shop}/products/export.csv?sort=price`)).text();
    return `${exported.split('\n').length - 2} rows`;
  });
  await measure('Import that export', (shop) => upload(`${shop}/products`, exported));
  await measure('Refuse 500000 rows', (shop) => upload(`${shop}/products`, products(500_000)));
} finally {
  if (process.argv.includes('--keep')) console.log(`The app is in ${root}`);
  else rmSync(folder, { recursive: true });
}
