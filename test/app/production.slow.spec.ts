import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { GeneratedApp, succeeded } from '../support/generated-app.js';
import { until } from '../support/site.js';

const MAIN = `
import { existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { Controller, Get, Logger, Module } from '@nestjs/common';
import { content, startApp } from 'purlin';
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
  }
}

@Module({ imports: [AppModule], controllers: [SlowController] })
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
  const env = { PATH: process.env.PATH, PORT: '0' };
  const child = spawn(process.execPath, START, { cwd: app.root, env });
  const closed = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const printed = (text: string) => until(() => output.includes(text) || child.exitCode !== null);
  try {
    await printed('Listening');
    const [url] = /http:\S+/.exec(output) ?? [output];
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
  const entries = output
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(entries.slice(-2)).toMatchObject([{ path: '/slow', status: 200, queries: 1 }, { msg: 'Destroyed' }]);
}, 120_000);
