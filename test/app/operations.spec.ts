import { existsSync, readdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { runInNewContext } from 'node:vm';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { jest } from '@jest/globals';
import { Controller, Get, Logger, Post } from '@nestjs/common';
import Database from 'better-sqlite3';
import { stop } from 'esbuild';
import { Files, Area, content, FromQuery, Settings, UnitOfWork, view } from 'purlin';
import { DataSource } from 'typeorm';
import { backUpDatabase } from '../../generators/backups/back-up.js';
import { DiskFileStorage } from '../../src/files/disk-file-storage.js';
import { drainerOf } from '../../src/operations/drain.js';
import { Log } from '../../src/operations/log.js';
import { logRequests } from '../../src/operations/request-log.js';
import { Proxy } from '../instances/proxy.js';
import { createDatabase } from '../support/databases.js';
import { eventually } from '../support/eventually.js';
import { describeWith } from '../support/needs.js';
import { createNotes, Note, NoteEntity } from '../support/notes.js';
import { Gate, serve, until, withSite, type Site, type SitePlan } from '../support/site.js';
import { AS_JSON } from '../support/visitor.js';

let gate: Gate;
let act: () => unknown;
beforeEach(() => void (gate = new Gate()));
afterEach(() => void jest.restoreAllMocks());
afterAll(() => stop());

@Controller()
class PagesController {
  constructor(private readonly database: DataSource) {}

  @Get() index() {
    return view();
  }
  @Post() save() {}
  @Get('assets/list') list() {
    return content('An action');
  }
  @Get('url') url(@FromQuery('of') name: string) {
    return view(name, { layout: false });
  }
  @Get('slow') async slow() {
    return gate.pass().then(() => content('done'));
  }
  @Get('reset/:token') async reset() {
    await this.database.query('SELECT 1');
    await this.database.getRepository(Note).count();
    await act();
  }
}

@Area({ name: 'site', prefix: '', controllers: [PagesController], entities: [NoteEntity] })
class SiteArea {}

const files = { 'views/shared/index.njk': 'Home', 'views/shared/url.njk': '{{ asset(model) }}' };
const plan: SitePlan = { imports: [SiteArea], tables: createNotes, files };

describe('health and maintenance', () => {
  const site = serve({ ...plan, settings: { BASE_PATH: '/app' } });
  const statuses = (...paths: string[]) =>
    Promise.all(paths.map(async (path) => (await site.get(`/app${path}`)).status));

  test('readiness follows the database, and liveness does not', async () => {
    expect(await site.get('/app/health/ready')).toMatchObject({
      status: 200,
      headers: { 'cache-control': 'no-store' },
    });
    const query = jest
      .spyOn(site.app.get(DataSource), 'query')
      .mockRejectedValue(new Error('A private reason'));
    expect(await site.get('/app/health/ready')).toMatchObject({
      status: 503,
      text: '{"status":"unavailable","failing":["database"]}',
    });
    expect(await statuses('/health/live')).toEqual([200]);
    query.mockRestore();
    expect(await statuses('/health/ready')).toEqual([200]);
  });

  test("the app's own route at that path wins", async () => {
    @Controller('health')
    class HealthController {
      @Get('live') live() {
        return 'own';
      }
    }
    await withSite({ controllers: [HealthController] }, async (own) =>
      expect((await own.get('/health/live')).text).toBe('own'),
    );
  });

  test('app_offline.htm answers all but assets and liveness, for as long as it is there', async () => {
    site.write('app_offline.htm', '<h1>Back at 10</h1>');
    expect(await site.get('/app')).toMatchObject({
      status: 503,
      text: '<h1>Back at 10</h1>',
      headers: {
        'retry-after': '60',
        'cache-control': 'no-store',
        'content-type': 'text/html; charset=utf-8',
      },
    });
    expect((await site.visitor().post('/app')).status).toBe(503);
    expect((await site.get('/app', AS_JSON)).json).toMatchObject({ status: 503 });
    expect(await statuses('/health/live', '/assets/purlin.css', '/health/ready', '/assets/list')).toEqual([
      200, 200, 503, 503,
    ]);
    site.write('app_offline.htm', '');
    expect((await site.get('/app')).text).toContain('down for maintenance');
    rmSync(join(site.root, 'app_offline.htm'));
    expect(await statuses('', '/health/ready', '/assets/list')).toEqual([200, 200, 200]);
  });

  test('assets are served as they are outside production, under a URL that follows the file', async () => {
    site.write('assets/a.css', '/* a */');
    const before = (await site.get('/app/url?of=a.css')).text;
    site.write('assets/a.css', '/* changed */');
    expect((await site.get('/app/url?of=a.css')).text).not.toBe(before);
    expect((await site.get(before)).text).toBe('/* changed */');
  });
});

describeWith(['postgres'], 'while PostgreSQL is away', () => {
  test('pages and readiness answer 503, liveness 200, and the app recovers', async () => {
    act = () => {};
    const database = await createDatabase('postgres');
    const proxy = await new Proxy().start(database.url);
    await withSite({ ...plan, settings: { DATABASE_URL: proxy.url } }, async (site) => {
      const statuses = () =>
        Promise.all(
          ['/reset/a', '/health/ready', '/health/live'].map(async (path) => (await site.get(path)).status),
        );
      proxy.refuse();
      expect(await statuses()).toEqual([503, 503, 200]);
      proxy.restore();
      await eventually(async () => expect(await statuses()).toEqual([200, 200, 200]));
    }).finally(() => proxy.stop().then(database.drop));
  });
});

describe('assets in production', () => {
  const assets = {
    'assets/app.js': "import { twice } from './lib/twice.js';\n// A comment\nglobalThis.answer = twice(21);",
    'assets/lib/twice.js': 'export const twice = (number) => number * 2;',
    'assets/classic.js': 'function greet() { return "hi"; }',
    'assets/broken.js': 'import {',
    'assets/app.css': '@import "lib/base.css";\nb { color: red; }',
    'assets/lib/base.css': 'a { background: url(dot.png); }',
    'assets/lib/dot.png': 'not text',
    'assets/icon.svg': '<svg>own</svg>',
    'assets/.hidden': 'secret',
  };
  const live = { ...plan, files: { ...files, ...assets }, settings: { NODE_ENV: 'production' } };
  const site = serve(live);
  const urlOf = async (name: string, from = site) => (await from.get(`/url?of=${name}`)).text;
  const fetch = async (name: string, headers = {}) => site.get(await urlOf(name), headers);

  test('are bundled and minified', async () => {
    const { text } = await fetch('app.js');
    expect(text).not.toMatch(/import|comment|number/);
    expect(runInNewContext(`${text}; answer`)).toBe(42);
    expect((await fetch('app.css')).text).toBe('a{background:url(./lib/dot.png)}b{color:red}\n');
    expect((await fetch('purlin.js')).text).not.toMatch(/import ?["'{]/);
  });

  test("keep a classic script's globals, and are served whole when they cannot be bundled", async () => {
    expect(runInNewContext(`${(await fetch('classic.js')).text}; greet()`)).toBe('hi');
    expect((await fetch('broken.js')).text).toBe('import {');
  });

  test('are compressed for those who accept it', async () => {
    const { text } = await fetch('purlin.css');
    const [br, gzip] = [
      await fetch('purlin.css', { 'accept-encoding': 'gzip, br' }),
      await fetch('purlin.css', { 'accept-encoding': 'gzip' }),
    ];
    expect([String(brotliDecompressSync(br.bytes)), String(gunzipSync(gzip.bytes))]).toEqual([text, text]);
    expect(br.headers).toMatchObject({
      'content-encoding': 'br',
      vary: 'Accept-Encoding',
      'content-type': 'text/css; charset=utf-8',
    });
  });

  test.each(['app.js', 'lib/dot.png'])(
    '%s is cached for a year, but only under its fingerprint',
    async (name) => {
      const { headers } = await fetch(name);
      expect(headers['cache-control']).toBe('public, max-age=31536000, immutable');
      expect((await site.get(`/assets/${name}?v=other`)).headers['cache-control']).toBe('no-cache');
      expect((await site.get(`/assets/${name}`, { 'if-none-match': String(headers.etag) })).status).toBe(304);
    },
  );

  test('have one fingerprint on all instances, which changes with what they import', async () => {
    await withSite(live, async (twin) => expect(await urlOf('app.js', twin)).toBe(await urlOf('app.js')));
    await withSite({ ...live, files: { ...live.files, 'assets/lib/twice.js': '' } }, async (next) =>
      expect(await urlOf('app.js', next)).not.toBe(await urlOf('app.js')),
    );
  });

  test("are the app's before Purlin's, and nothing else", async () => {
    expect((await fetch('icon.svg')).text).toBe('<svg>own</svg>');
    for (const path of ['.hidden', '../.env', '%2e%2e/.env', '%', 'lib'])
      expect((await site.get(`/assets/${path}`)).status).toBe(404);
  });
});

describe('the log', () => {
  async function logOf(settings: Record<string, string>, work: (site: Site) => Promise<unknown>) {
    let [written, flush] = ['', () => {}];
    const setUp: SitePlan['setUp'] = (app) => {
      const log = new Log(app.get(Settings), { write: (lines) => void (written += lines) });
      flush = () => log.flush();
      app.useLogger(log);
      logRequests(app.getHttpServer(), log.requests, app.get(DataSource), app.get(Settings));
    };
    await withSite({ ...plan, settings, setUp, ownErrorLog: true }, work).finally(() =>
      Logger.overrideLogger(false),
    );
    flush();
    return written.match(/.*\n/g) ?? [];
  }

  test('in development has one readable line for a request, with its query count', async () => {
    act = () => {};
    const lines = await logOf({}, (site) =>
      Promise.all(['/reset/a', '/assets/purlin.css', '/health/live'].map((path) => site.get(path))),
    );
    expect(lines).toEqual([
      expect.stringMatching(/^\d\d:\d\d:\d\d GET \/reset\/:token 200 \d+ ms, 2 queries\n$/),
    ]);
  });

  test("in production is JSON, with the page's reference as the request's id, and no secrets", async () => {
    const APP_SECRET = 'hunter2-0123456789-abcdefghijklmnopq';
    act = () => {
      new Logger('Shop').log({ order: 7, user: { password: 'hunter2' } });
      throw Object.assign(new Error(`No postgres://app:hunter2@db, ${APP_SECRET}`), {
        parameters: ['hunter2'],
      });
    };
    let requestId: unknown;
    const lines = await logOf({ NODE_ENV: 'production', APP_SECRET }, async (site) => {
      const sent = {
        ...AS_JSON,
        cookie: 'a=hunter2',
        authorization: 'hunter2',
        'x-request-id': 'hunter2-untrusted',
      };
      const { json, headers } = await site.get('/reset/hunter2?key=hunter2', sent);
      requestId = json.reference;
      expect(headers['x-request-id']).toBe(requestId);
    });
    expect(lines.map((line) => JSON.parse(line))).toMatchObject([
      { level: 'info', requestId, context: 'Shop', order: 7 },
      { level: 'error', requestId, msg: expect.stringContaining('No postgres://app:[hidden]@db') },
      { level: 'info', requestId, method: 'GET', path: '/reset/:token', status: 500, queries: 2 },
    ]);
    expect(lines.join()).not.toContain('hunter2');
  });

  test('counts the queries of each request apart, when they overlap', async () => {
    act = () => gate.pass();
    const lines = await logOf({}, async (site) => {
      const held = [site.get('/reset/a'), site.get('/reset/b')];
      await gate.reachedBy(2);
      await site.get('/');
      gate.open();
      await Promise.all(held);
    });
    expect(lines.map((line) => /(\d+) quer/.exec(line)?.[1])).toEqual(['0', '2', '2']);
  });

  test('writes the lines of requests by itself, and ahead of a later entry', async () => {
    let written = '';
    await withSite({ settings: { LOG_FORMAT: 'json' } }, async ({ app }) => {
      const log = new Log(app.get(Settings), { write: (lines) => void (written += lines) });
      log.requests.info('first');
      log.warn('second');
      log.requests.info('third');
      await until(() => written.includes('third'));
    });
    expect(written.match(/(?<="msg":")\w+/g)).toEqual(['first', 'second', 'third']);
  });

  test("takes a trusted proxy's id, and keeps to its level", async () => {
    const lines = await logOf({ TRUSTED_PROXIES: 'loopback', LOG_LEVEL: 'warn' }, async (site) => {
      expect((await site.get('/', { 'x-request-id': 'from-the-proxy' })).headers['x-request-id']).toBe(
        'from-the-proxy',
      );
      expect((await site.get('/', { 'x-request-id': '<not an id>' })).headers['x-request-id']).toMatch(
        /^\w{12}$/,
      );
    });
    expect(lines).toEqual([]);
  });
});

describe('draining', () => {
  test('refuses new connections, and finishes the requests in flight', async () => {
    await withSite(plan, async (site) => {
      const drain = drainerOf(site.app.getHttpServer());
      const slow = site.get('/slow', { connection: 'keep-alive' });
      await gate.reachedBy(1);
      const drained = drain(60_000);
      expect(site.app.getHttpServer().listening).toBe(false);
      gate.open();
      expect(await slow).toMatchObject({ text: 'done', headers: { connection: 'close' } });
      expect(await drained).toBe(0);
    });
  });

  test('cuts off a request that outlasts the limit', async () => {
    await withSite(plan, async (site) => {
      const drain = drainerOf(site.app.getHttpServer());
      const stuck = site.get('/slow').catch(({ code }) => code);
      await gate.reachedBy(1);
      expect([await drain(1), await stuck]).toEqual([1, 'ECONNRESET']);
    });
  });
});

describe('a backup', () => {
  const site = serve(plan);

  test('of a live database holds what is committed, and nothing of an open transaction', async () => {
    const table = site.app.get(DataSource).getRepository(Note);
    await table.insert({ title: 'committed' });
    const copy = await site.app.get(UnitOfWork).run(async () => {
      await table.insert({ title: 'open' });
      return backUpDatabase(site.root);
    });
    expect(readdirSync(dirname(copy))).toEqual([expect.stringMatching(/^app-\d+\.db$/)]);
    const restored = new Database(copy, { readonly: true });
    expect(restored.prepare('SELECT title FROM notes').pluck().all()).toEqual(['committed']);
    restored.close();
  });

  test('has the file of its own moment, although the app replaces it while the backup is made', async () => {
    const [files, database] = [site.app.get(Files), site.app.get(DataSource)];
    const upload = async (content: string) => {
      const { id } = await files.add({ name: 'a.txt', bytes: Buffer.from(content) });
      await files.ledger.hold(id);
      return id;
    };
    let id = await upload('0');
    let version = 0;
    const { read } = DiskFileStorage.prototype;
    // Each of the first files goes just as the backup reaches for it, also after the database is copied.
    jest.spyOn(DiskFileStorage.prototype, 'read').mockImplementation(async function (
      this: DiskFileStorage,
      wanted,
    ) {
      if (version < 4) {
        const old = id;
        id = await upload(String(++version));
        await database.query('DELETE FROM purlin_files WHERE id = ?', [old]);
        await files.storage.delete(old);
      }
      return read.call(this, wanted);
    });

    const copy = await backUpDatabase(site.root, join(site.root, 'busy.db'));

    const restored = new Database(copy, { readonly: true });
    expect(restored.prepare('SELECT id FROM purlin_files').pluck().all()).toEqual([id]);
    restored.close();
    expect(await text((await new DiskFileStorage(`${copy}.files`).read(id))!)).toBe('4');
  });

  test('overwrites nothing, and is not taken of a database that is not there', async () => {
    await expect(backUpDatabase(site.root, join(site.root, 'data/app.db'))).rejects.toThrow('exists already');
    site.write('.env', 'DATABASE_URL=sqlite:typo.db');
    await expect(backUpDatabase(site.root)).rejects.toThrow('There is no database at');
    expect(existsSync(join(site.root, 'typo.db'))).toBe(false);
    site.write('.env', 'DATABASE_URL=postgres://127.0.0.1/none');
    const { PATH } = process.env;
    process.env.PATH = site.root;
    const refused = backUpDatabase(site.root).finally(() => (process.env.PATH = PATH));
    await expect(refused).rejects.toThrow(/need pg_dump.*Install PostgreSQL's client programs/);
  });
});
