// The rate of jobs beside bare BullMQ's, and what a worker with nothing to do costs the pages.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { checkout } from '../lib/app.js';
import { emptyDatabase } from '../lib/database.js';
import { median, sendLoad, warmUp } from '../lib/load.js';
import { printTable, printTarget, short } from '../lib/report.js';
import { canPin, startServer } from '../lib/server.js';

const REDIS_URL = process.env.PURLIN_TEST_REDIS ?? 'redis://127.0.0.1:6379';
const JOBS = 25_000;
const IDLE_SECONDS = 10;

export async function measureJobs(bench) {
  for (const engine of bench.engines) {
    await measureRates(bench, engine);
    await measureIdleQueue(bench, engine);
  }
}

async function measureRates({ root, rounds }, engine) {
  const database = await emptyDatabase(root, engine);
  const REDIS_PREFIX = `purlin-bench-${randomBytes(4).toString('hex')}`;
  const rateOf = (side, count, variables) => {
    const [command, ...args] = [...(canPin ? ['taskset', '-c', '1'] : []), process.execPath];
    const env = {
      ...process.env,
      DATABASE_URL: database.url,
      REDIS_PREFIX,
      JOB_CONCURRENCY: '5',
      ...variables,
    };
    const script = join(checkout, 'bench/jobs/rate.js');
    return Number(execFileSync(command, [...args, script, side, String(count)], { cwd: root, env }));
  };
  try {
    const runs = Array.from({ length: Math.min(rounds, 3) }, () => [
      rateOf('bullmq', JOBS, { REDIS_URL }),
      rateOf('purlin', JOBS, { REDIS_URL }),
      rateOf('purlin', JOBS / 5, {}),
    ]);
    const rates = runs[0].map((_, index) => median(runs.map((run) => run[index])));
    const headings = ['Bare BullMQ', 'Purlin, through Redis', 'Purlin, from the database'];
    printTable(`${engine}: jobs a second, five at a time`, headings, [rates.map(short)]);
    console.log();
    printTarget('Through Redis, over bare BullMQ', rates[1] / rates[0], { least: 0.5 });
  } finally {
    await database.drop();
    const redis = new Redis(REDIS_URL);
    for (const key of await redis.keys(`${REDIS_PREFIX}:*`)) await redis.del(key);
    redis.disconnect();
  }
}

/** An app that expects mail keeps its worker running. Nothing is sent. */
async function measureIdleQueue(bench, engine) {
  const database = await bench.database(engine, bench.sizes[0]);
  const mail = { SMTP_URL: 'smtp://127.0.0.1:9', MAIL_FROM: 'bench@example.com' };
  const sides = [];
  try {
    for (const variables of [{}, mail])
      sides.push({ server: await startServer('purlin', bench.root, database, [], variables), rates: [] });
    const page = () => ({ path: '/shop/products' });
    for (const side of sides)
      side.options = await warmUp(side.server, page, { cookie: '', seconds: bench.seconds, warmSeconds: 6 });
    for (let round = 0; round < bench.rounds; round++) {
      for (const { server, options, rates } of round % 2 ? sides.toReversed() : sides)
        rates.push((await sendLoad(server, page, options)).rate);
    }
    const before = sides.map(({ server }) => server.cpuMilliseconds());
    await sleep(IDLE_SECONDS * 1000);
    const idle = sides.map(({ server }, index) => (server.cpuMilliseconds() - before[index]) / IDLE_SECONDS);
    const rates = sides.map((side) => median(side.rates));
    printTable(
      `${engine}: an idle queue`,
      ['', 'No worker', 'An idle worker'],
      [
        ['List pages a second', ...rates.map(short)],
        ['Milliseconds of CPU a second, with no requests', ...idle.map(String)],
      ],
    );
    console.log();
    printTarget('The list beside an idle worker, over the list alone', rates[1] / rates[0], { least: 0.95 });
  } finally {
    await Promise.all(sides.map(({ server }) => server.stop()));
  }
}
