import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect, type AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { eventually } from '../support/eventually.js';
import { GeneratedApp, succeeded } from '../support/generated-app.js';
import { until } from '../support/site.js';

const MAIN = `
import { existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { Controller, Get, Logger, Module, Post } from '@nestjs/common';
import { Area, content, startApp } from 'purlin';
import { DataSource } from 'typeorm';
import { AppModule } from './app.module.js';

@Controller('slow')
class SlowController {
  private isDestroyed = false;
  constructor(private readonly database: DataSource) {}

  @Get()
  async index() {
    Logger.log('Waiting');
    while (!existsSync('go')) await setTimeout(10);
    await this.database.query('SELECT 1');
    return content(this.isDestroyed ? 'too late' : 'done');
  }

  onModuleDestroy() {
    this.isDestroyed = true;
    Logger.log('Destroyed');
    if (process.env.STALLS) return new Promise(() => setInterval(() => {}, 1000));
  }
}

@Controller()
class InboxController {
  @Post()
  create() {
    return content('taken');
  }
}

@Area({ name: 'inbox', controllers: [InboxController] })
class InboxArea {}

@Module({ imports: [AppModule, InboxArea], controllers: [SlowController] })
class Root {}

await startApp(Root);
`;

/** Fails the process when it loads a package or a part of Purlin that only development and commands need. */
const NO_TOOLS = `export function resolve(name, context, next) {
  if (/^(typescript|ts-morph|prettier|yargs|jest|cheerio|@nestjs\\/(testing|cli))$/.test(name)) throw new Error('Loaded ' + name);
  if (/\\/(engine|sql-schema|introspection|test-support|backups)\\.js$/.test(name)) throw new Error('Loaded ' + name);
  return next(name, context);
}`;

let app: GeneratedApp;
beforeAll(() => {
  app = GeneratedApp.create({
    'src/main.ts': MAIN,
    'migrations/1-first.ts': 'export async function up() {}',
    'no-tools.mjs': NO_TOOLS,
    'register.mjs': "import { register } from 'node:module';\nregister('./no-tools.mjs', import.meta.url);",
  });
  succeeded(app.script('build'));
}, 300_000);
afterAll(() => app.remove());

const START = ['--import', './register.mjs', 'dist/src/main.js', '--production'];

function launch(variables = {}) {
  const env = { PATH: process.env.PATH, PORT: '0', ...variables };
  const child = spawn(process.execPath, START, { cwd: app.root, env });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const printed = (text: string) => until(() => output.includes(text) || child.exitCode !== null);
  return { child, closed: once(child, 'close'), printed, output: () => output };
}

test('production refuses wrong settings, and then pending migrations', () => {
  const start = (env = {}) => app.run(process.execPath, START, { env: { PORT: '0', ...env } });
  expect(start({ APP_SECRET: 'weak', PORT: 'x' })).toEqual({
    status: 1,
    output: expect.stringMatching(/^Correct .*\n {2}PORT .*\n {2}Production needs .*\n$/),
  });
  expect(start()).toEqual({
    status: 1,
    output: expect.stringMatching(/pending migrations: .*1-first\. Apply them with: npx purlin migrate\n$/),
  });
}, 120_000);

test('production logs JSON, is backed up live, and finishes its requests on SIGTERM', async () => {
  succeeded(app.purlin('migrate'));
  const { child, closed, printed, output } = launch();
  try {
    await printed('Listening');
    const [url] = /http:\S+/.exec(output()) ?? [output()];
    const [, stylesheet] = /rel="stylesheet" href="(.+?)"/.exec(await (await fetch(url)).text()) ?? [];
    expect((await fetch(url + stylesheet)).headers.get('cache-control')).toContain('immutable');
    expect(succeeded(app.purlin('db backup copy.db'))).toBe(
      `Backed up the database to ${app.path('copy.db')}\n`,
    );

    const slow = fetch(`${url}/slow`);
    await printed('Waiting');
    child.kill('SIGTERM');
    await printed('Stopping');
    await expect(fetch(`${url}/health/live`)).rejects.toThrow();
    app.write({ go: '' });
    expect(await (await slow).text()).toBe('done');
    expect(await closed).toEqual([0, null]);
  } finally {
    child.kill('SIGKILL');
  }
  const entries = output()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(entries.slice(-2)).toMatchObject([{ path: '/slow', status: 200, queries: 1 }, { msg: 'Destroyed' }]);
}, 120_000);

test("a killed process's uploads are swept, a slow one is ended, and a stalled hook does not hold up the end", async () => {
  const TMPDIR = app.path('temporary');
  mkdirSync(TMPDIR);
  const started: ReturnType<typeof launch>[] = [];
  async function startUploading(variables: object) {
    const server = started[started.push(launch({ TMPDIR, ...variables })) - 1];
    await server.printed('Listening');
    const socket = connect(Number(/http:.*?:(\d+)/.exec(server.output())![1]), '127.0.0.1');
    socket.write(
      'POST /inbox HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999\r\nContent-Type: multipart/form-data; boundary=b\r\n\r\n' +
        '--b\r\nContent-Disposition: form-data; name="file"; filename="a.txt"\r\n\r\nThe start',
    );
    return { ...server, answer: text(socket).catch(() => '') };
  }
  const owners = () => readdirSync(TMPDIR).map((name) => Number(name.split('-').at(-2)));
  try {
    const [killed, alive] = await Promise.all([startUploading({}), startUploading({})]);
    await eventually(() => expect(owners()).toHaveLength(2));
    killed.child.kill('SIGKILL');
    await killed.closed;

    const next = await startUploading({ UPLOAD_SECONDS: '1', SHUTDOWN_SECONDS: '0', STALLS: 'yes' });
    expect(await next.answer).toMatch(/^HTTP\/1.1 408/);
    await eventually(() => expect(owners()).toEqual([alive.child.pid]));

    next.child.kill('SIGTERM');
    expect(await next.closed).toEqual([1, null]);
    expect(next.output()).toMatch(/Destroyed[^]*Stopping by force.*SHUTDOWN_SECONDS/);
  } finally {
    for (const { child } of started) child.kill('SIGKILL');
  }
}, 120_000);

test('a bucket that refuses the keys keeps the app from starting', async () => {
  const store = createServer((_request, response) =>
    response.writeHead(403).end('<Error><Code>InvalidAccessKeyId</Code></Error>'),
  );
  await once(store.listen(0, '127.0.0.1'), 'listening');
  const FILE_STORAGE = `s3:http://127.0.0.1:${(store.address() as AddressInfo).port}/office`;
  const { child, closed, printed, output } = launch({
    FILE_STORAGE,
    S3_ACCESS_KEY_ID: 'a',
    S3_SECRET_ACCESS_KEY: 'b',
  });
  await printed('Listening').finally(() => store.close());
  child.kill('SIGKILL');
  expect([await closed, output()]).toEqual([
    [1, null],
    expect.stringMatching(/^The bucket .* Check S3_ACCESS_KEY_ID.\n$/),
  ]);
}, 120_000);

test('compose.yaml passes on .env, outlasts the shutdown, and keeps data/ in a volume', () => {
  const [service] = /^ {2}app:[^]*?\n\n/m.exec(app.read('compose.yaml'))!;
  const lines = service.split('\n').map((line) => line.trim());
  expect(lines).toEqual(
    expect.arrayContaining([
      'env_file: .env',
      'HOST: 0.0.0.0',
      "stop_grace_period: '${SHUTDOWN_SECONDS:-25}s5s'",
      '- data:/app/data',
    ]),
  );
});
