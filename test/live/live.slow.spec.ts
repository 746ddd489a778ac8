import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { jest } from '@jest/globals';
import { IoAdapter } from '@nestjs/platform-socket.io';
import { WebSocketGateway } from '@nestjs/websockets';
import { Accounts, Authorize, RecordChanges, UnitOfWork, type RecordChange } from 'purlin';
import { io } from 'socket.io-client';
import { DataSource } from 'typeorm';
import { WebSocket } from 'ws';
import { ChangeChannel } from '../../src/changes/change-channel.js';
import { Topics } from '../../src/changes/topics.js';
import { drainerOf } from '../../src/operations/drain.js';
import { TestSocket } from '../../src/testing/test-socket.js';
import { Proxy } from '../instances/proxy.js';
import { RedisKeys } from '../instances/redis-keys.js';
import { createDatabase, type TestDatabase } from '../support/databases.js';
import { eventually } from '../support/eventually.js';
import { describeWith, redisUrl } from '../support/needs.js';
import { withSite } from '../support/site.js';
import type { Visitor } from '../support/visitor.js';
import { EventReader, markersIn } from './event-reader.js';
import { counts, Depot, Employee, Item, Parcel, PostOffice } from './post-office.js';

jest.setTimeout(60_000);

/** Longer than a look can be put off after one that found nothing. */
const SETTLE_MS = 700;
const readers: EventReader[] = [];

afterEach(() => {
  readers.splice(0).forEach((reader) => reader.close());
  jest.restoreAllMocks();
});

async function connect(site: PostOffice, visitor: Visitor, url: string) {
  readers.push(await EventReader.open(site, visitor, url));
  return readers.at(-1)!;
}

/** Opens a page and its stream, whose first word must be that the page is current. */
async function follow(site: PostOffice, visitor: Visitor, path: string) {
  const read = async (headers = {}) => markersIn(await visitor.text(path, headers));
  const { url, pass, states } = await read();
  const reader = await connect(site, visitor, url);
  expect(await reader.next()).toEqual({ page: 0, states });
  const hearsOfChange = async () => {
    const told = await reader.next();
    expect(told).toEqual({ page: 0, states: (await read({ 'x-purlin-live': pass })).states });
  };
  return { reader, url, pass, states, hearsOfChange };
}

function socketAt({ port }: PostOffice, headers: Record<string, string>, path = '/wire') {
  return TestSocket.open(new URL(`http://127.0.0.1:${port}${path}`), headers);
}

describe('Live pages on one instance', () => {
  const site = new PostOffice({
    settings: { BASE_PATH: '/office' },
    options: { live: { connectionsPerUser: 3 } },
  });
  const LIST = '/office/post/parcels';
  beforeAll(() => site.start());
  afterAll(() => site.stop());

  it('works nothing out for a write until a page listens, and gives other pages no script', async () => {
    const ofWrite = jest.spyOn(Topics.prototype, 'ofWrite');
    const { visitor, theirs } = await site.hire();
    expect(await visitor.text('/office/nowhere')).not.toContain('live.js');
    expect(ofWrite).not.toHaveBeenCalled();

    const { reader } = await follow(site, visitor, LIST);
    await site.records(Parcel).add(theirs);
    expect(ofWrite).toHaveBeenCalled();
    expect(reader.response.headers).toMatchObject({
      'cache-control': 'no-store, no-transform',
      'x-accel-buffering': 'no',
    });
  });

  it('tells of a record, its owned rows, the name of what it refers to, a roll-up, and its end', async () => {
    const { visitor, parcel } = await site.hire();
    const depot = await site.records(Depot).add({ name: 'North' });
    const details = await follow(site, visitor, `${LIST}/${parcel.id}`);
    const totals = await follow(site, site.visitor(), `/office/post/depots/${depot.id}`);

    await site.change(Parcel, parcel.id, { depot, weight: 5 });
    await details.hearsOfChange();
    await totals.hearsOfChange();
    await site.change(Item, parcel.items[0].id, { name: 'Crate' });
    await details.hearsOfChange();
    await site.change(Depot, depot.id, { name: 'South' });
    await details.hearsOfChange();
    await site.records(Parcel).remove((await site.records(Parcel).find(parcel.id))!);
    expect(await details.reader.next()).toEqual({ page: 0, ending: 'gone' });
    await details.reader.closed;
  });

  it('says nothing of a rollback, another tenant, a row outside the scope, or a hidden field', async () => {
    const [{ visitor, parcel, theirs }, stranger] = [await site.hire(), await site.hire()];
    const paths = [LIST, `${LIST}/${parcel.id}`, `${LIST}/${parcel.id}/edit`];
    const pages = await Promise.all(paths.map((path) => follow(site, visitor, path)));
    await delay(SETTLE_MS);

    const { lists } = counts;
    const failing = site.app.get(UnitOfWork).run(async () => {
      await site.change(Parcel, parcel.id, { label: 'Undone' });
      await delay(100);
      throw new Error('Undo it');
    });
    await expect(failing).rejects.toThrow('Undo it');
    await site.change(Parcel, stranger.parcel.id, { label: 'Foreign' });
    await delay(SETTLE_MS);
    expect(counts.lists).toBe(lists);

    await site.records(Parcel).add({ ...theirs, clerk: 'someone else' });
    await site.change(Parcel, parcel.id, { cost: 7 });
    await eventually(() => expect(counts.lists).toBeGreaterThan(lists));
    await delay(SETTLE_MS);
    expect(pages.map(({ reader }) => reader.news.length + reader.beats)).toEqual([1, 1, 1]);

    await site.change(Parcel, parcel.id, { label: 'Screws' });
    for (const page of pages) await page.hearsOfChange();
  });

  it('tells of a change between the drawing and the connection, past the output cache', async () => {
    const { visitor, parcel } = await site.hire();
    const path = `${LIST}/cached`;
    const { url, pass, states } = markersIn(await visitor.text(path));
    await site.change(Parcel, parcel.id, { label: 'Screws' });

    expect((await (await connect(site, visitor, url)).next()).states).not.toEqual(states);
    expect(await visitor.text(path, { 'x-purlin-live': pass })).toContain('Screws');
    const other = markersIn(await visitor.text(LIST)).pass;
    for (const header of [other, 'made up'])
      expect(await visitor.text(path, { 'x-purlin-live': header })).toContain('Nails');
  });

  it('gives a few refreshes for many commits, and the last one is current', async () => {
    const { visitor, theirs } = await site.hire();
    const { reader } = await follow(site, visitor, LIST);
    const start = performance.now();
    for (let count = 0; count < 150; count++) {
      await site.records(Parcel).add({ ...theirs, label: `Lot ${count}` });
      await delay(5);
    }
    const { states } = markersIn(await visitor.text(LIST));
    await eventually(() => expect(reader.news.at(-1)?.states).toEqual(states));
    // The pause doubles from half a second.
    expect(reader.news.length - 1).toBeLessThan(3 + Math.log2((performance.now() - start) / 250));
  });

  it('tells each part apart, and leaves the session and a notice as they are', async () => {
    const { visitor, theirs } = await site.hire();
    const { reader, states, pass } = await follow(site, visitor, `${LIST}/board`);
    await site.records(Parcel).add(theirs);
    const told = (await reader.next()).states!;
    expect(Object.keys(states).filter((id) => told[id] !== states[id])).toEqual(['part count']);
    await visitor.get(`${LIST}/board`, { 'x-purlin-live': pass });
    expect(await visitor.text(`${LIST}/visits`)).toBe('1');

    const list = markersIn(await visitor.text(LIST));
    await visitor.get(`${LIST}/greet`);
    expect((await (await connect(site, visitor, list.url)).next()).states).toEqual(list.states);
    await visitor.get(LIST, { 'x-purlin-live': list.pass, 'x-requested-with': 'XMLHttpRequest' });
    expect(await visitor.text(LIST)).toContain('Good morning.');
  });

  it("refuses a pass that is made up or another user's, and more streams than a user may have", async () => {
    const [{ visitor }, other] = [await site.hire(), await site.hire('Manager')];
    const { url } = markersIn(await visitor.text(LIST));
    const endingOf = async (who: Visitor, path: string) =>
      (await (await connect(site, who, path)).next()).ending;
    expect(await endingOf(visitor, `${url}x`)).toBe('refused');
    expect(await endingOf(other.visitor, url)).toBe('signedOut');
    expect(await endingOf(site.visitor(), url)).toBe('signedOut');

    const statusOf = async (path: string) => (await connect(site, visitor, path)).response.statusCode;
    expect(await statusOf('/office/_purlin/live')).toBe(400);
    await Promise.all(readers.slice(0, 3).map(({ closed }) => closed));
    expect([await statusOf(url), await statusOf(url), await statusOf(url), await statusOf(url)]).toEqual([
      200, 200, 200, 429,
    ]);
    readers.at(-2)!.close();
    await eventually(async () => expect(await statusOf(url)).toBe(200));
  });

  it('names a model that live() does not know', async () => {
    await (await site.hire()).visitor.get(`${LIST}/mistake/1`);
    expect(site.lastError).toContain(
      'live() knows no model "Parcle". The app has: Depot, Employee, Item, Parcel.',
    );
  });

  describe('a gateway', () => {
    const open = (headers: Record<string, string>) => socketAt(site, headers, '/office/wire');

    it('acts as the signed-in user, also in what it pushes later', async () => {
      const [{ cookie, parcel, theirs }, stranger] = [await site.hire(), await site.hire()];
      const socket = await open({ cookie, origin: `http://127.0.0.1:${site.port}` });
      socket.send('follow all');
      socket.send('labels');
      expect((await socket.next()).data).toEqual({ isGreeted: true, labels: ['Nails'] });
      await site.records(Parcel).add({ ...theirs, label: 'Screws' });
      await eventually(async () =>
        expect((await socket.next()).data).toEqual({ isGreeted: true, labels: ['Nails', 'Screws'] }),
      );

      const other = await open({ cookie });
      for (const key of [stranger.parcel.id, 'no key', { id: 1 }, parcel.id]) other.send('follow', key);
      const answers = [await other.next(), await other.next(), await other.next(), await other.next()];
      expect(answers.map(({ data }) => data)).toEqual([null, null, null, ['Nails', null]]);
      await site.change(Parcel, stranger.parcel.id, { label: 'Foreign' });
      await site.change(Parcel, parcel.id, { cost: 3 });
      await delay(200);
      await site.change(Parcel, parcel.id, { label: 'Bolts' });
      expect((await other.next()).data).toEqual(['Bolts', null]);
    });

    it("passes on a repository's refusal, and stays open", async () => {
      const socket = await open({ cookie: (await site.hire('Driver')).cookie });
      socket.send('labels');
      expect(await socket.next()).toEqual({
        event: 'exception',
        data: {
          status: 'error',
          statusCode: 403,
          message: 'Your account does not have the right to see parcels.',
        },
      });
      socket.send('follow', 1);
      expect(await socket.next()).toEqual({ event: 'parcel', data: null });
    });

    it("refuses other sites' pages, visitors, and more sockets than a user may have", async () => {
      const { cookie } = await site.hire();
      for (const origin of ['https://other.example', 'null', 'http://127.0.0.1:1'])
        await expect(open({ cookie, origin })).rejects.toThrow('403');
      await expect(open({})).rejects.toThrow('401');
      for (let count = 0; count < 3; count++) await open({ cookie });
      expect(await (await open({ cookie })).closed).toBe(4429);
    });

    it('cannot have @Authorize, which would not run', async () => {
      @Authorize()
      @WebSocketGateway()
      class Closed {}
      await expect(withSite({ providers: [Closed], options: { gateways: true } })).rejects.toThrow(
        'Closed is a gateway',
      );
    });
  });

  it('holds up no shutdown', async () => {
    const { visitor, cookie } = await site.hire();
    const drain = drainerOf(site.app.getHttpServer());
    const [{ reader }, socket] = [
      await follow(site, visitor, LIST),
      await socketAt(site, { cookie }, '/office/wire'),
    ];
    expect(await drain(30_000)).toBe(0);
    await reader.closed;
    expect(await socket.closed).toBe(1001);
  });
});

describe('What no write tells of', () => {
  const site = new PostOffice({ options: { live: { lookSeconds: 0.2 } } });
  beforeAll(() => site.start());
  afterAll(() => site.stop());

  it("is found by the next look: another program's change, an expired sign-in, and maintenance", async () => {
    const [first, second] = [await site.hire('Clerk', 600), await site.hire()];
    const [page, lasting] = [
      await follow(site, first.visitor, '/post/parcels'),
      await follow(site, second.visitor, '/post/parcels'),
    ];
    const [socket, lastingSocket] = [
      await socketAt(site, { cookie: first.cookie }),
      await socketAt(site, { cookie: second.cookie }),
    ];
    await site.app.get(DataSource).query(`UPDATE parcels SET label = 'Screws' WHERE id = ${first.parcel.id}`);
    await page.hearsOfChange();
    await eventually(() => expect(lasting.reader.beats).toBeGreaterThan(0));

    jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 601_000);
    expect(await socket.closed).toBe(4401);
    expect((await page.reader.next()).ending).toBe('signedOut');

    site.write('app_offline.htm', '');
    await lasting.reader.closed;
    expect(await lastingSocket.closed).toBe(1013);
    expect((await connect(site, second.visitor, lasting.url)).response.statusCode).toBe(503);
    rmSync(join(site.root, 'app_offline.htm'));
    expect(lasting.reader.news).toHaveLength(1);
  });

  it('drops a socket that does not read', async () => {
    const wire = new WebSocket(`ws://127.0.0.1:${site.port}/wire`, {
      headers: { cookie: (await site.hire()).cookie },
      autoPong: false,
    });
    expect((await once(wire, 'close'))[0]).toBe(1006);
  });
});

describe('A gateway on Socket.IO', () => {
  const site = new PostOffice({
    settings: { BASE_PATH: '/office' },
    setUp: (app) => app.useWebSocketAdapter(new IoAdapter(app)),
  });
  beforeAll(() => site.start());
  afterAll(() => site.stop());

  it.each(['polling', 'websocket'])('is guarded in the same way, by %s', async (transport) => {
    const { cookie, parcel, account } = await site.hire();
    const open = (extraHeaders: Record<string, string>) =>
      io(`http://127.0.0.1:${site.port}`, {
        path: '/office/wire',
        transports: [transport],
        extraHeaders,
        reconnection: false,
        forceNew: true,
      });
    const next = (client: ReturnType<typeof io>, event: string) =>
      new Promise((resolve) => client.once(event, resolve));
    await next(open({ cookie, origin: 'https://other.example' }), 'connect_error');
    await next(open({}), 'connect_error');

    const client = open({ cookie });
    expect(await next(client.emit('labels'), 'labels')).toEqual({ isGreeted: true, labels: ['Nails'] });
    await next(client.emit('follow', parcel.id), 'parcel');
    const [pushed, closed] = [next(client, 'parcel'), next(client, 'disconnect')];
    await site.change(Parcel, parcel.id, { label: 'Screws', cost: 3 });
    expect(await pushed).toEqual(['Screws', null]);
    await site.app.get(Accounts).signOutEverywhere(account);
    expect(await closed).toBe('io server disconnect');
  });
});

describeWith(['postgres', 'redis'], 'Live pages on two instances', () => {
  const [{ prefix }, toReader, toWriter] = [new RedisKeys(), new Proxy(), new Proxy()];
  const LIST = '/post/parcels';
  let database: TestDatabase;
  let [reader, writer]: PostOffice[] = [];

  beforeAll(async () => {
    database = await createDatabase('postgres');
    const start = async (proxy: Proxy) => {
      const settings = {
        DATABASE_URL: database.url,
        REDIS_PREFIX: prefix,
        REDIS_URL: (await proxy.start(redisUrl)).url,
      };
      return new PostOffice({ settings, options: { live: { lookSeconds: 600 } } }).start();
    };
    [reader, writer] = [await start(toReader), await start(toWriter)];
  });

  afterAll(async () => {
    for (const each of [reader, writer, toReader, toWriter]) await each?.stop();
    await Object.assign(new RedisKeys(), { prefix }).remove();
    await database?.drop();
  });

  it('works nothing out while nobody listens, and is heard once somebody does', async () => {
    const publish = jest.spyOn(ChangeChannel.prototype, 'publish');
    const { visitor, parcel } = await reader.hire();
    await writer.change(Parcel, parcel.id, { label: 'Tacks' });
    await eventually(() => expect(new Set(publish.mock.contexts).size).toBe(2));
    await Promise.all(publish.mock.results.map(({ value }) => value));
    const ofWrite = jest.spyOn(Topics.prototype, 'ofWrite');
    await writer.change(Parcel, parcel.id, { label: 'Pins' });
    expect(ofWrite).not.toHaveBeenCalled();

    const page = await follow(reader, visitor, LIST);
    await delay(SETTLE_MS);
    await writer.change(Parcel, parcel.id, { label: 'Screws' });
    await page.hearsOfChange();
  });

  it('tells pages, sockets and code of a commit on the other instance', async () => {
    const { visitor, parcel, cookie } = await reader.hire();
    const [form, socket] = [
      await follow(reader, visitor, `${LIST}/${parcel.id}/edit`),
      await socketAt(reader, { cookie }),
    ];
    socket.send('follow', parcel.id);
    await socket.next();
    const heard: RecordChange[] = [];
    const subscription = reader.app
      .get(RecordChanges)
      .of(Parcel)
      .subscribe((change) => heard.push(change));

    await writer.change(Parcel, parcel.id, { label: 'Screws' });
    await form.hearsOfChange();
    expect((await socket.next()).data).toEqual(['Screws', null]);
    expect(heard).toContainEqual({ keys: [parcel.id] });
    subscription.unsubscribe();
  });

  const change = (account: Employee, changes: Partial<Employee>) =>
    writer.change(Employee, account.id, changes);
  const signOut = async (visitor: Visitor) =>
    Object.assign(writer.visitor(), { cookies: visitor.cookies, token: visitor.token }).post(`${LIST}/leave`);

  it.each<[string, (account: Employee, visitor: Visitor) => Promise<unknown>, string]>([
    ['a sign-out', (_account, visitor) => signOut(visitor), 'signedOut'],
    ['a new password', (account) => change(account, { password: 'another made-up password' }), 'signedOut'],
    ['a disabled account', (account) => change(account, { disabled: true }), 'signedOut'],
    ['a lost role', (account) => change(account, { roles: 'Driver' }), 'refused'],
  ])('ends with %s on the other instance', async (_title, end, ending) => {
    const { visitor, parcel, cookie, account } = await reader.hire();
    const [page, socket] = [
      await follow(reader, visitor, `${LIST}/${parcel.id}/edit`),
      await socketAt(reader, { cookie }),
    ];
    await delay(300);
    await end(account, visitor);
    expect(await page.reader.next()).toEqual({ page: 0, ending });
    await page.reader.closed;
    expect(await Promise.race([socket.closed, delay(5000, 'open', { ref: false })])).toBe(4401);
  });

  it.each(['reader', 'writer'])('misses no change while the %s is cut off from Redis', async (side) => {
    const proxy = side === 'reader' ? toReader : toWriter;
    const { visitor, parcel } = await reader.hire();
    const page = await follow(reader, visitor, `${LIST}/${parcel.id}`);
    await delay(SETTLE_MS);
    proxy.refuse();
    await writer.change(Parcel, parcel.id, { label: 'Screws' });
    await delay(SETTLE_MS);
    expect(page.reader.news).toHaveLength(1);
    proxy.restore();
    await page.hearsOfChange();
  });
});
