// node rate.js purlin|bullmq <count>: works off a backlog of jobs that do nothing, and prints how many ran a second.
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Queue, Worker } from 'bullmq';
import { Job, Jobs, PurlinModule, UnitOfWork } from 'purlin';
import { DataSource } from 'typeorm';

const [side, count] = [process.argv[2], Number(process.argv[3])];
const { REDIS_URL, REDIS_PREFIX, JOB_CONCURRENCY } = process.env;
const BATCH = 500;
/** Left out of the time, while V8 optimises. */
const WARM = Math.round(count / 5);

let [ran, startedAt] = [0, 0];
let onLast;
const allRan = new Promise((resolve) => (onLast = resolve));
function work() {
  if (++ran === WARM) startedAt = performance.now();
  if (ran === count) onLast();
}

/** Hands the jobs to Redis while it works them off, as Purlin must. */
async function bullmq() {
  const options = { connection: { url: REDIS_URL }, prefix: REDIS_PREFIX };
  const queue = new Queue('bare', { ...options, defaultJobOptions: { removeOnComplete: true } });
  const worker = new Worker('bare', async () => work(), { ...options, concurrency: Number(JOB_CONCURRENCY) });
  for (let first = 0; first < count; first += BATCH) {
    while (first - ran > 5 * BATCH) await new Promise((resolve) => setTimeout(resolve, 20));
    await queue.addBulk(
      Array.from({ length: BATCH }, (_, index) => ({ name: 'Nothing', data: { id: first + index } })),
    );
  }
  await allRan;
  return async () => {
    await worker.close();
    await queue.close();
  };
}

async function purlin() {
  class Nothing {
    async run() {
      work();
    }
  }
  class AppModule {}
  Job()(Nothing);
  Module({ imports: [PurlinModule.forRoot()], providers: [Nothing] })(AppModule);
  const app = await NestFactory.create(AppModule, { logger: ['error', 'warn'] });
  await app.init();
  await app.get(UnitOfWork).run(async () => {
    for (let id = 0; id < count; id++) await app.get(Jobs).enqueue(Nothing, { id });
  });
  await app.listen(0, '127.0.0.1');
  await allRan;
  const open = () =>
    app
      .get(DataSource)
      .query("SELECT 1 FROM purlin_jobs WHERE state IN ('waiting', 'queued', 'running') LIMIT 1");
  while ((await open()).length > 0) await new Promise((resolve) => setTimeout(resolve, 5));
  return () => app.close();
}

const close = await { purlin, bullmq }[side]();
console.log(((count - WARM) * 1000) / (performance.now() - startedAt));
await close();
