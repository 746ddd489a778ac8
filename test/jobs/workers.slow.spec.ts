import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { Redis } from 'ioredis';
import { JobMonitor, Jobs, UnitOfWork } from 'purlin';
import { DataSource } from 'typeorm';
import { JobQueue } from '../../src/jobs/job-queue.js';
import { Proxy } from '../instances/proxy.js';
import { createDatabase, type Engine } from '../support/databases.js';
import { eventually } from '../support/eventually.js';
import { describeWith } from '../support/needs.js';
import { startRedis } from '../support/private-servers.js';
import { Site } from '../support/site.js';
import { Count, Hang, providers } from './counting-app.js';

const CLI = resolve(import.meta.dirname, '../../bin/purlin.js');
const APP = pathToFileURL(join(import.meta.dirname, 'counting-app.js'));

interface Run {
  pid: number;
  at: number;
  number?: number;
  hang?: string;
  aborted?: string;
  tick?: true;
}

const cleanUps: (() => unknown)[] = [];
afterAll(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

/** A site takes its settings out of the environment while it starts, so sites start one at a time. */
let lastStart: Promise<unknown> = Promise.resolve();

/** An app that only enqueues, and the means to start workers for it. */
async function deploy(engine: Engine, more: Record<string, string> = {}) {
  const database = await createDatabase(engine);
  const site = new Site({
    providers,
    settings: { DATABASE_URL: database.url, JOB_RUNNER: 'worker', ...more },
    files: {
      'package.json': '{ "type": "module", "dependencies": { "purlin": "*" } }',
      'dist/src/app.module.js': `import { appModule } from '${APP}'; export const AppModule = appModule();`,
    },
  });
  cleanUps.push(database.drop, () => site.stop());
  await (lastStart = lastStart.then(() => site.start()));
  const { app, root } = site;
  const log = join(root, 'runs.log');
  const runs = (): Run[] =>
    (existsSync(log) ? readFileSync(log, 'utf8') : '')
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const counted = () => runs().flatMap(({ number }) => number ?? []);
  const stateOf = async (id: string) => (await app.get(JobQueue).find(id))?.state;
  let committed = 0;

  return {
    url: database.url,
    jobs: app.get(Jobs),
    monitor: app.get(JobMonitor),
    query: (sql: string) => app.get(DataSource).query(sql),
    runs,
    counted,
    stateOf,
    becomes: (id: string, state: string) => eventually(async () => expect(await stateOf(id)).toBe(state), 60),
    runsOf: (name: string, count: number) =>
      eventually(() => {
        const found = runs().filter(({ hang }) => hang === name);
        expect(found).toHaveLength(count);
        return found;
      }, 60),
    enqueue: (count: number, ms = 0) =>
      app.get(UnitOfWork).run(async () => {
        for (let left = count; left > 0; left--)
          await app.get(Jobs).enqueue(Count, { number: committed++, ms });
      }),
    allRan: () =>
      eventually(async () => {
        expect(new Set(counted()).size).toBe(committed);
        const open = "SELECT state FROM purlin_jobs WHERE name = 'Count' AND state <> 'done'";
        expect(await app.get(DataSource).query(open)).toEqual([]);
      }, 60),
    async worker(variables: Record<string, string> = {}) {
      const env = { PATH: process.env.PATH, ...variables };
      const child = spawn(process.execPath, [CLI, 'worker'], { cwd: root, env });
      const closed = once(child, 'close');
      let output = '';
      for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
      const end = async (signal: NodeJS.Signals) => (child.kill(signal), (await closed)[0]);
      cleanUps.push(() => end('SIGKILL'));
      await eventually(() => expect(output).toContain('Working the jobs'), 90);
      return { pid: child.pid, end, output: () => output };
    },
  };
}

type Deployment = Awaited<ReturnType<typeof deploy>>;

async function proxyTo(url: string) {
  const proxy = await new Proxy().start(url);
  cleanUps.push(() => proxy.stop());
  return proxy;
}

async function cutWhileBusy(app: Deployment, cut: () => Promise<unknown>) {
  const before = app.counted().length;
  await app.enqueue(100, 100);
  await eventually(() => expect(app.counted().length).toBeGreaterThan(before));
  await cut();
  await app.allRan();
}

const outageOf = (proxy: Proxy) => async () => {
  proxy.refuse();
  await delay(2000);
  proxy.restore();
};

/** Through `purlin worker` processes on PostgreSQL, which reach it through a proxy. */
async function surviveFailures(
  app: Deployment,
  variables: Record<string, string>,
  more: () => Promise<void>,
) {
  const database = await proxyTo(app.url);
  const workers = await Promise.all(
    [1, 2].map(() => app.worker({ ...variables, DATABASE_URL: database.url })),
  );

  await app.enqueue(200, 50);
  await app.allRan();
  expect(app.counted()).toHaveLength(200);
  const pids = app.runs().flatMap(({ number, pid }) => (number === undefined ? [] : pid));
  expect(new Set(pids).size).toBe(2);

  await eventually(() => expect(app.runs().filter(({ tick }) => tick).length).toBeGreaterThan(1));
  const ticks: { id: string }[] = await app.query("SELECT id FROM purlin_jobs WHERE name = 'Tick'");
  const slots = ticks.map(({ id }) => Math.floor(parseInt(id.slice(0, 11), 36) / 3e6));
  expect(new Set(slots).size).toBe(slots.length);

  const cancelled = await app.jobs.enqueue(Hang, { name: 'cancelled' });
  await app.becomes(cancelled, 'running');
  await app.monitor.cancel(cancelled);

  const killed = await app.jobs.enqueue(Hang, { name: 'killed' });
  const [{ pid }] = await app.runsOf('killed', 1);
  await eventually(() =>
    expect(app.runs()).toContainEqual(expect.objectContaining({ aborted: 'cancelled' })),
  );
  await app.enqueue(30, 100);
  await workers.find((worker) => worker.pid === pid)!.end('SIGKILL');
  const killedAt = Date.now();
  const [, again] = await app.runsOf('killed', 2);
  expect(again.at - killedAt).toBeLessThan(60_000);
  await app.becomes(killed, 'done');

  await cutWhileBusy(app, outageOf(database));
  await more();
  expect(await app.stateOf(cancelled)).toBe('cancelled');
  await app.runsOf('cancelled', 1);
  return workers.find((worker) => worker.pid !== pid)!;
}

describeWith(['postgres', 'redisServer'], 'Workers', () => {
  // They mostly wait, so they run side by side. Under it.concurrent, Jest refuses an import once any of them has ended.
  const scenarios: (() => Promise<void>)[] = [];
  let outcomes: Promise<void>[];
  beforeAll(() => Promise.allSettled((outcomes = scenarios.map((run) => run()))), 300_000);

  function scenario(title: string, run: () => Promise<void>) {
    const place = scenarios.push(run) - 1;
    it(title, () => outcomes[place]);
  }

  scenario('run every committed job from the database, through a kill and an outage', async () => {
    const survivor = await surviveFailures(await deploy('postgres'), {}, async () => {});
    expect(await survivor.end('SIGTERM')).toBe(0);
  });

  scenario('do so through Redis too, when it is away or comes back empty', async () => {
    const server = await startRedis();
    const client = new Redis(server.url);
    cleanUps.push(server.stop, () => client.disconnect());
    const redis = await proxyTo(server.url);
    const app = await deploy('postgres', { REDIS_URL: server.url });

    const survivor = await surviveFailures(app, { REDIS_URL: redis.url }, async () => {
      expect(await client.keys('purlin:v1:bull:*:jobs:*')).not.toEqual([]);
      await cutWhileBusy(app, async () => {
        redis.refuse();
        await app.enqueue(20);
        await client.flushall();
        await outageOf(redis)();
      });

      const blockers = await Promise.all([...'abcde'].map((name) => app.jobs.enqueue(Hang, { name })));
      for (const id of blockers) await app.becomes(id, 'running');
      const queued = await app.jobs.enqueue(Count, { number: -1 });
      await app.becomes(queued, 'queued');
      await eventually(() => app.monitor.cancel(queued));
      await app.query(`DELETE FROM purlin_jobs WHERE id = '${queued}' AND state = 'cancelled'`);
      for (const id of blockers) await app.monitor.cancel(id);
      await app.enqueue(1);
      await app.allRan();
      expect(app.counted()).not.toContain(-1);
    });
    redis.refuse();
    expect(await survivor.end('SIGTERM')).toBe(0);
  });

  scenario('on SQLite, prune old jobs, and hand back at a stop what they cannot finish', async () => {
    const app = await deploy('sqlite');
    const aged = async (state: string, days: number) => {
      const id = await app.jobs.enqueue(Count, { number: -1 });
      await app.query(
        `UPDATE purlin_jobs SET state = '${state}', due_at = ${Date.now() - days * 86_400_000} WHERE id = '${id}'`,
      );
      return id;
    };
    const old = [
      await aged('done', 8),
      await aged('done', 6),
      await aged('failed', 31),
      await aged('failed', 29),
    ];
    const hung = await app.jobs.enqueue(Hang, { name: 'stopped' });
    const first = await app.worker({ SHUTDOWN_SECONDS: '2' });
    await eventually(async () =>
      expect(await Promise.all(old.map(app.stateOf))).toEqual([undefined, 'done', undefined, 'failed']),
    );
    const short = await app.jobs.enqueue(Count, { number: 0, ms: 1000 });
    await eventually(async () => expect(await app.stateOf(short)).not.toBe('waiting'));

    expect(await first.end('SIGTERM')).toBe(0);
    expect([await app.stateOf(short), await app.stateOf(hung)]).toEqual(['done', 'waiting']);
    expect(first.output()).toContain('was broken off. The app is stopping.');
    await app.worker();
    await app.becomes(hung, 'done');
  });
});
