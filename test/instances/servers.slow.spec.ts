import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { createServer } from 'node:tls';
import { jest } from '@jest/globals';
import { Controller, Get, Logger } from '@nestjs/common';
import { Redis } from 'ioredis';
import { Area, content, OutputCache, Settings } from 'purlin';
import { databaseAt } from '../../src/databases/databases.js';
import { openDatabase } from '../../src/databases/open-database.js';
import { describeWith, postgresUrl } from '../support/needs.js';
import { certifiedFolder, startPostgres, startRedis } from '../support/private-servers.js';
import { until, withSite, type Site } from '../support/site.js';
import { Proxy } from './proxy.js';

jest.setTimeout(120_000);
afterEach(() => void jest.restoreAllMocks());

let renderings = 0;

@Controller()
class PagesController {
  @Get('long')
  @OutputCache({ duration: 600, tags: ['pages'] })
  long() {
    return content(String(++renderings).padEnd(100_000));
  }
}

@Area({ name: 'desk', controllers: [PagesController] })
class DeskArea {}

const readiness = async (site: Site) => (await site.get('/health/ready')).json;
const errorLog = () => jest.spyOn(Logger.prototype, 'error').mockImplementation(() => undefined);

describeWith(['redisServer', 'openssl'], 'A Redis of its own', () => {
  let server: Awaited<ReturnType<typeof startRedis>>;
  let redis: Redis;

  beforeAll(async () => {
    server = await startRedis();
    redis = new Redis(server.url);
  });
  afterEach(() => Promise.all([redis.config('SET', 'maxmemory', 0), redis.flushall()]));
  afterAll(async () => {
    redis.disconnect();
    await server.stop();
  });

  const pages = async () => (await redis.keys('purlin:v1:output:*')).length;
  const rendering = async (site: Site, query: unknown) => {
    const { status, text } = await site.get(`/desk/long?n=${query}`);
    expect(status).toBe(200);
    return Number(text);
  };

  it('holds no more cached output than maxBytes, and keeps what was used last', () =>
    withSite(
      {
        imports: [DeskArea],
        settings: { REDIS_URL: server.url },
        options: { outputCache: { maxBytes: 550_000 } },
      },
      async (site) => {
        const [popular, forgotten] = [await rendering(site, 'popular'), await rendering(site, 'forgotten')];
        for (let n = 0; n < 12; n++) {
          await rendering(site, n);
          expect(await rendering(site, 'popular')).toBe(popular);
        }
        expect(await pages()).toBe(5);
        expect(await rendering(site, 'forgotten')).not.toBe(forgotten);
        for (const key of await redis.keys('*')) expect(await redis.pttl(key)).toBeGreaterThan(0);
      },
    ));

  it('gives cached output a quarter of its maxmemory, however many URLs are asked for', async () => {
    await redis.config('SET', 'maxmemory', 4_000_000);
    await withSite({ imports: [DeskArea], settings: { REDIS_URL: server.url } }, async (site) => {
      for (let n = 0; n < 60; n++) await rendering(site, n);
      expect([await pages(), await readiness(site)]).toEqual([9, { status: 'ok' }]);
    });
  });

  it('is not ready while it refuses writes, though cached pages are still served', () =>
    withSite({ imports: [DeskArea], settings: { REDIS_URL: server.url } }, async (site) => {
      const log = errorLog();
      const kept = await rendering(site, 'kept');
      await redis.config('SET', 'maxmemory', 1);

      for (let asked = 0; asked < 2; asked++)
        expect(await readiness(site)).toEqual({ status: 'unavailable', failing: ['redis'] });
      expect(log.mock.calls).toEqual([[expect.stringMatching(/REDIS_URL\) refuses writes: OOM/)]]);
      expect([await rendering(site, 'kept'), await rendering(site, 'new')]).toEqual([kept, kept + 1]);

      await redis.config('SET', 'maxmemory', 0);
      expect(await readiness(site)).toEqual({ status: 'ok' });
    }));

  it('is reached over TLS once TLS_CA_FILE names its authority, as the log says', async () => {
    const log = errorLog();
    const statusWith = async (settings: Record<string, string>, status: string) =>
      withSite({ settings }, async (site) => expect(await readiness(site)).toMatchObject({ status }));
    const TLS_CA_FILE = server.certificate;

    await statusWith({ REDIS_URL: server.tlsUrl }, 'unavailable');
    expect(log).toHaveBeenLastCalledWith(expect.stringContaining('Set TLS_CA_FILE'));
    await statusWith(
      { REDIS_URL: server.tlsUrl.replace('localhost', '127.0.0.1'), TLS_CA_FILE },
      'unavailable',
    );
    expect(log).toHaveBeenLastCalledWith(expect.stringContaining('In REDIS_URL, call the server by a name'));
    await statusWith({ REDIS_URL: `${server.tlsUrl}/3`, TLS_CA_FILE }, 'ok');
    expect(await redis.info('keyspace')).toContain('db3:');
  });

  it('is asked for by name in the handshake', async () => {
    errorLog();
    const { folder, key, certificate } = certifiedFolder();
    const names: unknown[] = [];
    const front = createServer({ key: readFileSync(key), cert: readFileSync(certificate) }, (socket) => {
      names.push(socket.servername);
      socket.destroy();
    });
    await once(front.listen(0, '127.0.0.1'), 'listening');
    const REDIS_URL = `rediss://localhost:${(front.address() as AddressInfo).port}`;
    await withSite({ settings: { REDIS_URL, TLS_CA_FILE: certificate } }, async (site) => {
      await readiness(site);
      await until(() => names.length > 0);
    }).finally(() => {
      front.close();
      rmSync(folder, { recursive: true });
    });
    expect(names[0]).toBe('localhost');
  });
});

describeWith(['postgresServer', 'openssl'], 'PostgreSQL with a private certificate', () => {
  let server: Awaited<ReturnType<typeof startPostgres>>;
  beforeAll(async () => void (server = await startPostgres()));
  afterAll(() => server.stop());

  const ways: Record<string, (databaseUrl: string) => Promise<unknown>> = {
    'the app': async (databaseUrl) => (await openDatabase({ databaseUrl, root: '.' })).destroy(),
    'a command': async (url) =>
      (await (await databaseAt(url).loadIntrospection()).open(url, '.', 30_000)).close(),
  };

  it.each(Object.keys(ways))('tells %s what to write in the URL, which then connects', async (way) => {
    const open = (query: string, url = server.url) => ways[way](url + query);
    const trusting = `?sslmode=verify-full&sslrootcert=${server.certificate}`;
    jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);

    await expect(open('')).rejects.toThrow('write sslmode=verify-full');
    await expect(open('?sslmode=require')).rejects.toThrow(/sslrootcert=<.*sslmode=no-verify/);
    await expect(open(`${trusting}.gone`)).rejects.toThrow('Check the files that the URL names');
    await expect(open(trusting, server.url.replace('localhost', '127.0.0.1'))).rejects.toThrow(
      'by a name that its',
    );
    await open(trusting);
    await open('?sslmode=no-verify');
  });
});

describeWith(['postgres'], 'A slow query behind a proxy', () => {
  async function outcomeOf(idle: number, trouble: (proxy: Proxy) => void) {
    const proxy = await new Proxy().start(postgresUrl);
    const database = await openDatabase({ databaseUrl: proxy.url, root: '.' });
    try {
      await Promise.all(Array.from({ length: idle + 1 }, () => database.query('SELECT pg_sleep(0.2)')));
      const runner = database.createQueryRunner();
      await runner.connect();
      trouble(proxy);
      return await runner.query("SELECT 'finished' AS outcome, pg_sleep(8)").then(
        ([{ outcome }]) => outcome,
        () => 'cut off',
      );
    } finally {
      await proxy.stop();
      await database.destroy();
    }
  }

  it('finishes while the proxy drains, and is cut off only when open connections are silent too', async () => {
    const outcomes = await Promise.all([
      outcomeOf(0, (proxy) => proxy.drain('refusing')),
      outcomeOf(1, (proxy) => proxy.drain('refusing')),
      outcomeOf(1, (proxy) => proxy.drain('holding')),
      outcomeOf(0, (proxy) => proxy.silence()),
      outcomeOf(1, (proxy) => (proxy.silence(), proxy.drain('refusing'))),
    ]);
    expect(outcomes).toEqual(['finished', 'finished', 'finished', 'cut off', 'cut off']);
  });

  it('shares as many connections as DATABASE_POOL_SIZE says', async () => {
    const database = await openDatabase(
      new Settings('.', { DATABASE_URL: postgresUrl, DATABASE_POOL_SIZE: '3' }),
    );
    const asking = Array.from({ length: 12 }, () =>
      database.query('SELECT pg_backend_pid() AS pid, pg_sleep(0.2)'),
    );
    const answers = await Promise.all(asking).finally(() => database.destroy());
    expect(new Set(answers.map(([{ pid }]) => pid)).size).toBe(3);
  });
});
