import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { jest } from '@jest/globals';
import { Logger } from '@nestjs/common';
import { Files, Settings } from 'purlin';
import { DataSource } from 'typeorm';
import { backUpDatabase } from '../../generators/backups/back-up.js';
import { moveFiles } from '../../generators/backups/move-files.js';
import { restoreDatabase } from '../../generators/backups/restore.js';
import { CHUNK_BYTES } from '../../src/files/database-file-storage.js';
import { FileSweeper } from '../../src/files/file-sweeper.js';
import { S3FileStorage } from '../../src/files/s3/s3-file-storage.js';
import { Proxy } from '../instances/proxy.js';
import { eventually } from '../support/eventually.js';
import { describeWith } from '../support/needs.js';
import { freePorts, startS3 } from '../support/private-servers.js';
import { Site, withSite } from '../support/site.js';
import { root } from './app/app.module.js';
import { office } from './office.js';
import { png } from './samples.js';

jest.setTimeout(120_000);

const ID = 'a'.repeat(32);
const storageWith = (settings: Record<string, string>) => new S3FileStorage(new Settings(root, settings), '');

async function withStore(answer: RequestListener, work: (storage: S3FileStorage) => Promise<void>) {
  const server = createServer(answer).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const FILE_STORAGE = `s3:http://127.0.0.1:${(server.address() as AddressInfo).port}/office`;
  await work(storageWith({ FILE_STORAGE, S3_ACCESS_KEY_ID: 'a', S3_SECRET_ACCESS_KEY: 'b' })).finally(() =>
    server.close().closeAllConnections(),
  );
}

describeWith(['s3', 'openssl'], 'Files in S3', () => {
  const proxy = new Proxy();
  const settings: Record<string, string> = {};
  let s3: Awaited<ReturnType<typeof startS3>>;
  let folder = '';

  beforeAll(async () => {
    s3 = await startS3();
    await Promise.all([s3.createBucket('office'), proxy.start(s3.url)]);
  });
  beforeEach(() => {
    proxy.restore();
    folder = randomBytes(4).toString('hex');
    Object.assign(settings, s3.keysOf('owner'), { FILE_STORAGE: `s3:${proxy.url}office/${folder}/` });
  });
  afterEach(() => void jest.restoreAllMocks());
  afterAll(() => Promise.all([proxy.stop(), s3.stop()]));

  const stored = async () =>
    (await s3.keysIn('office', folder)).map((key) => key.replace(`${folder}/v1/`, ''));

  describe('behind forms and pages', () => {
    const { app, ada, create, edit, details, paper, sql } = office('sqlite', settings);
    const link = async () => (await details()).$('a[href*="_file=extra"]').attr('href')!;
    const letter = (content: string) => new File([content], 'letter.txt');
    const health = async () => {
      const { status, text } = await ada.request('/health/ready');
      return [status, JSON.parse(text)];
    };

    it('are stored, served whole and in parts, and deleted when they are replaced', async () => {
      const bytes = Buffer.from(randomBytes(1_500_000).toString('hex'));
      expect(await create({ extra: new File([bytes], 'long.txt') })).toHaveStatus(303);
      expect(await stored()).toEqual([(await paper()).extra!.id]);
      expect(await sql('SELECT * FROM purlin_file_chunks')).toEqual([]);

      expect((await ada.request(await link())).text === String(bytes)).toBe(true);
      const part = await ada.request(await link(), { headers: { range: 'bytes=2000000-2000009' } });
      expect([part.status, part.text]).toEqual([206, String(bytes.subarray(2_000_000, 2_000_010))]);

      await edit({ extra: letter('second') });
      await eventually(async () => expect(await stored()).toEqual([(await paper()).extra!.id]));
      expect(await health()).toEqual([200, { status: 'ok' }]);
    });

    it('give a 404 for an object that the bucket has lost', async () => {
      await create({ extra: letter('first') });
      await s3.send('DELETE', `/office/${folder}/v1/${(await paper()).extra!.id}`);
      expect(await ada.request(await link())).toHaveStatus(404);
      expect(await edit({ extra: letter('second') })).toHaveStatus(303);
    });

    it('give a 503 while the store is down, keep what was typed, and are swept once it is back', async () => {
      const errors = jest.spyOn(Logger.prototype, 'error').mockImplementation(() => undefined);
      jest.spyOn(Logger.prototype, 'warn').mockImplementation(() => undefined);
      await create({ extra: letter('first') });
      const first = (await paper()).extra!;
      proxy.refuse();

      const form = await edit({ title: 'Typed', extra: letter('second'), photo: new File([png()], 'a.png') });
      expect(form).toHaveStatus(503);
      expect(form.$('[name=title]').val()).toBe('Typed');
      for (const name of ['letter.txt', 'a.png'])
        expect(form.$('main').text()).toContain(`"${name}" could not be stored just now.`);
      expect(await paper()).toMatchObject({ title: 'Deed', extra: first });
      expect(errors).toHaveBeenCalledWith(
        expect.stringContaining('The bucket in FILE_STORAGE cannot be used'),
      );

      const download = await ada.request(await link());
      expect(download).toHaveStatus(503);
      expect(download.headers.get('etag') ?? '').not.toContain(first.id);
      await eventually(async () =>
        expect(await health()).toEqual([200, { status: 'degraded', failing: ['files'] }]),
      );

      expect(await edit({ extra: 'remove' })).toHaveStatus(303);
      await app.get(FileSweeper).sweep();
      expect(await stored()).toEqual([first.id]);

      proxy.restore();
      await sql('UPDATE purlin_files SET keep_until = 1');
      await app.get(FileSweeper).sweep();
      expect([await stored(), await sql('SELECT * FROM purlin_files')]).toEqual([[], []]);
    });

    it('keep no request waiting for a store that has fallen silent', async () => {
      for (const level of ['error', 'warn'] as const)
        jest.spyOn(Logger.prototype, level).mockImplementation(() => undefined);
      await create({ extra: letter('first') });
      const url = await link();
      proxy.silence();

      const stallsHalfway = withStore(
        (_request, response) => response.writeHead(200, { 'content-length': 10 }).write('01'),
        async (storage) => expect(text((await storage.read(ID))!)).rejects.toMatchObject({ status: 503 }),
      );
      const [download, upload] = await Promise.all([
        ada.request(url),
        create({ extra: letter('second') }),
        stallsHalfway,
      ]);
      expect([download.status, upload.status]).toEqual([503, 503]);

      expect(await edit({ extra: 'remove' })).toHaveStatus(303);
      expect(await sql('SELECT uses FROM purlin_files WHERE keep_until = 0')).toEqual([{ uses: -1 }]);
      proxy.restore();
    });
  });

  describe('at start-up', () => {
    const check = (changes: Record<string, string>) =>
      storageWith({ ...settings, ...changes }).checkSettings();

    it('name the setting that the store refuses', async () => {
      await expect(check({ S3_SECRET_ACCESS_KEY: 'wrong' })).rejects.toThrow(
        /403 SignatureDoesNotMatch.*S3_SECRET/,
      );
      await expect(check({ S3_ACCESS_KEY_ID: 'wrong' })).rejects.toThrow('Check S3_ACCESS_KEY_ID.');
      await expect(check(s3.keysOf('reader'))).rejects.toThrow('must be allowed to');
      await expect(check({ FILE_STORAGE: `s3:${s3.url}/other` })).rejects.toThrow('Create the bucket');
      await expect(check({ FILE_STORAGE: `s3:${s3.url.replace('http', 'https')}/office` })).rejects.toThrow(
        'should have http://',
      );
    });

    it('trust a private authority only by TLS_CA_FILE, and leave nothing in the bucket', async () => {
      const FILE_STORAGE = `s3:${s3.tlsUrl}/office/${folder}`;
      await expect(check({ FILE_STORAGE })).rejects.toThrow('Set TLS_CA_FILE');
      await check({ FILE_STORAGE, TLS_CA_FILE: s3.certificate });
      expect(await stored()).toEqual([]);
    });

    it('only warn of a store that is down', async () => {
      const warn = jest.spyOn(Logger.prototype, 'warn').mockImplementation(() => undefined);
      const [port] = await freePorts(1);
      await check({ FILE_STORAGE: `s3:http://127.0.0.1:${port}/office` });
      expect(warn).toHaveBeenCalledWith(expect.stringMatching(/FILE_STORAGE.*ECONNREFUSED/));
    });
  });

  describe('with the commands', () => {
    async function add(site: Site, content: string) {
      const files = site.app.get(Files);
      const file = await files.add({ name: 'a.txt', bytes: Buffer.from(content) });
      await files.ledger.hold(file.id);
      return { id: file.id, read: async () => text(await site.app.get(Files).read(file)) };
    }
    const change = (site: Site, changed: Record<string, string>) => {
      site.plan.settings = changed;
      return site.restart();
    };

    it('still serve what was stored before, move it there, and move it away again', () =>
      withSite({}, async (site) => {
        const before = await add(site, 'before');
        await change(site, settings);
        const after = await add(site, 'after');
        expect([await before.read(), await stored()]).toEqual(['before', [after.id]]);

        proxy.refuse();
        await expect(moveFiles(site.root)).rejects.toThrow('The bucket in FILE_STORAGE cannot be used');
        expect(await before.read()).toBe('before');
        proxy.restore();
        expect([await moveFiles(site.root), await moveFiles(site.root)]).toEqual([1, 0]);
        expect(await stored()).toEqual([before.id, after.id].sort());

        const old = Object.entries(settings).map(([name, value]) => [`OLD_${name}`, value]);
        await change(site, { ...Object.fromEntries(old), FILE_STORAGE: 'database' });
        expect(await after.read()).toBe('after');
        expect(await moveFiles(site.root)).toBe(2);
        await change(site, { FILE_STORAGE: 'database' });
        expect([await before.read(), await after.read(), await stored()]).toEqual(['before', 'after', []]);
      }));

    it('move nothing between two names of one place, and name a file that is in neither', () =>
      withSite({ settings: { FILE_STORAGE: 'disk:kept' } }, async (site) => {
        mkdirSync(join(site.root, 'kept'));
        symlinkSync('kept', join(site.root, 'alias'));
        const file = await add(site, 'only copy');
        await change(site, { FILE_STORAGE: 'disk:alias', OLD_FILE_STORAGE: 'disk:kept' });
        await expect(moveFiles(site.root)).rejects.toThrow('lead to the same place');
        expect(await file.read()).toBe('only copy');

        await change(site, settings);
        await expect(moveFiles(site.root)).rejects.toThrow(
          new RegExp(`OLD_FILE_STORAGE has these.*\n.*${file.id}`),
        );
      }));

    it('are backed up whole, and moved again, after a move into the database was interrupted', () =>
      withSite({}, async (site) => {
        const content = 'long '.repeat(200_000);
        const file = await add(site, content);
        await change(site, { FILE_STORAGE: 'database' });
        const start = 'INSERT INTO purlin_file_chunks (file_id, position, bytes) VALUES (?, 0, ?)';
        await site.app.get(DataSource).query(start, [file.id, Buffer.from(content).subarray(0, CHUNK_BYTES)]);

        const backup = await backUpDatabase(site.root, join(site.root, 'copy.db'));
        expect(statSync(`${backup}.files/v1/${file.id.slice(0, 2)}/${file.id}`).size).toBe(content.length);
        expect(await moveFiles(site.root)).toBe(1);
        expect((await file.read()) === content).toBe(true);
      }));

    it('are backed up with the older files, and restored into an empty bucket', () =>
      withSite({}, async (site) => {
        const before = await add(site, 'before');
        await change(site, settings);
        const after = await add(site, 'after');
        proxy.refuse();
        await expect(backUpDatabase(site.root)).rejects.toThrow('The bucket in FILE_STORAGE cannot be used');
        proxy.restore();
        const backup = await backUpDatabase(site.root, join(site.root, 'copy.db'));

        await site.app.close();
        await s3.send('DELETE', `/office/${folder}/v1/${after.id}`);
        rmSync(join(site.root, 'data'), { recursive: true });
        await restoreDatabase(site.root, backup);
        await site.start();

        expect([await before.read(), await after.read()]).toEqual(['before', 'after']);
        expect(await stored()).toEqual([before.id, after.id].sort());
      }));
  });
});

describe('A store that answers oddly', () => {
  it('is sent the whole file again when it asks to slow down', () => {
    const bodies: string[] = [];
    return withStore(
      (request, response) =>
        void text(request).then((body) => response.writeHead(bodies.push(body) < 3 ? 503 : 200).end()),
      async (storage) => {
        await storage.write(ID, Readable.from([Buffer.from('whole')]));
        expect(bodies).toEqual(['whole', 'whole', 'whole']);
      },
    );
  });

  it.each([404, 307])(
    'is not believed to have lost a file, nor followed, when it answers a bare %d',
    (status) => {
      const paths: unknown[] = [];
      return withStore(
        ({ url }, response) =>
          paths.push(url) && response.writeHead(status, { location: '/elsewhere' }).end(),
        async (storage) => {
          await expect(storage.read(ID)).rejects.toMatchObject({ status: 503 });
          expect(paths).toEqual([`/office/v1/${ID}`]);
        },
      );
    },
  );

  it('gives the right part though it ignores ranges, and is refused at start-up for having every file', () =>
    withStore(
      (_request, response) => response.end('0123456789'),
      async (storage) => {
        expect(await text((await storage.readPart(ID, { start: 2, end: 4 }))!)).toBe('234');
        await expect(storage.checkSettings()).rejects.toThrow(
          'Check that FILE_STORAGE has the URL of a bucket',
        );
      },
    ));

  it('fails a download that it cuts short', () =>
    withStore(
      (_request, response) =>
        response.writeHead(200, { 'content-length': 10 }).write('01', () => response.destroy()),
      (storage) =>
        expect(storage.read(ID).then((content) => text(content!))).rejects.toMatchObject({ status: 503 }),
    ));
});
