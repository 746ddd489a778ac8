import { SaveRefusedError, UnitOfWork, UnknownOutcomeError } from 'purlin';
import { DataSource } from 'typeorm';
import { Repositories } from '../../src/records/repository.js';
import { sql } from '../generators/from-db/source-databases.js';
import { Proxy } from '../instances/proxy.js';
import { createDatabase, type TestDatabase } from '../support/databases.js';
import { eventually } from '../support/eventually.js';
import { describeWith } from '../support/needs.js';
import { startPgBouncer } from '../support/pgbouncer.js';
import { Gate, Site, until } from '../support/site.js';
import type { Answer, Visitor } from '../support/visitor.js';
import { desk, hooks, Note } from './desk.js';

type Send = (by?: Visitor) => Promise<Answer>;

const WRITE = /INSERT INTO "notes"/;
const ANN = { id: 1, name: 'ann', roles: [] };

const fieldIn = ({ text }: Answer, name: string) =>
  new RegExp(`name="${name}" value="([^"]+)"`).exec(text)![1];

function upload(visitor: Visitor, nonce: string, rows: string[]) {
  const part = (disposition: string, value: string) =>
    `--cut\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${value}\r\n`;
  const body =
    part('name="_csrf"', visitor.token) +
    part('name="_nonce"', nonce) +
    part('name="file"; filename="notes.csv"', ['text', ...rows].join('\n'));
  const type = { 'content-type': 'multipart/form-data; boundary=cut' };
  return visitor.send('POST', '/desk/notes/import', type, `${body}--cut--\r\n`);
}

/** Each opens its page, and gives the request that adds one note. */
const ways: Record<string, (visitor: Visitor) => Promise<Send>> = {
  async 'a form'(visitor) {
    const _nonce = fieldIn(await visitor.get('/desk/notes/new'), '_nonce');
    return (by = visitor) => by.post('/desk/notes/new', { text: 'new', _nonce });
  },
  async 'the API'(visitor) {
    await visitor.get('/desk/notes/new');
    const headers = { 'content-type': 'application/json', 'x-csrf-token': visitor.token };
    const body = JSON.stringify({ text: `new ${visitor.token}` });
    return () => visitor.send('POST', '/desk/api', headers, body);
  },
  async 'a bulk action'(visitor) {
    await visitor.get('/desk/notes/new');
    const page = await visitor.post('/desk/notes/copy', { keys: '1' });
    const fields = { keys: '1', _versions: fieldIn(page, '_versions'), _nonce: fieldIn(page, '_nonce') };
    return () => visitor.post('/desk/notes/copy', fields);
  },
  async 'an import'(visitor) {
    const nonce = fieldIn(await visitor.get('/desk/notes/import'), '_nonce');
    return () => upload(visitor, nonce, ['new']);
  },
};

for (const route of ['directly', 'through PgBouncer']) {
  const isPooled = route !== 'directly';
  describeWith(
    isPooled ? ['postgres', 'pgbouncer'] : ['postgres'],
    `A commit that is cut off, ${route}`,
    () => {
      const proxy = new Proxy();
      let database: TestDatabase;
      let pooler: Awaited<ReturnType<typeof startPgBouncer>> | undefined;
      let site: Site;
      const added = async () => Number((await sql(database.url, 'SELECT count(*) - 1 FROM notes'))[0][0]);
      const restore = async () => {
        proxy.restore();
        await until(async () => (await site.get('/health/ready')).status === 200);
      };

      beforeAll(async () => {
        database = await createDatabase('postgres');
        if (isPooled) pooler = await startPgBouncer(database.url);
        await proxy.start(pooler?.url ?? database.url);
        const options = { session: { lockLeaseSeconds: 1 } };
        site = await new Site({ ...desk, options, settings: { DATABASE_URL: proxy.url } }).start();
        await sql(database.url, "INSERT INTO notes (text) VALUES ('first')");
      });
      afterEach(async () => {
        hooks.afterWrite = () => undefined;
        expect(proxy.isWaitingForCommit).toBe(false);
        await restore();
        await sql(database.url, 'DELETE FROM notes WHERE id > 1');
      });
      afterAll(async () => {
        await site.stop();
        await proxy.stop();
        await pooler?.stop();
        await database.drop();
      });

      // First, since it counts what the instance has shared, and later tests leave records that are shared late.
      if (!isPooled) {
        it('is known to another instance once the server is back', async () => {
          const other = await new Site({ ...desk, settings: { DATABASE_URL: database.url } }).start();
          const kept = async () =>
            Number((await sql(database.url, 'SELECT count(*) FROM purlin_sessions'))[0][0]);
          try {
            const [visitor, before] = [site.visitor(ANN), await kept()];
            const send = await ways['a form'](visitor);
            proxy.cutAtCommit({ after: WRITE, isDelivered: true, staysAway: true });
            await send();
            await restore();
            await until(async () => (await kept()) > before);
            const there = Object.assign(other.visitor(ANN), {
              cookies: visitor.cookies,
              token: visitor.token,
            });
            expect([(await send(there)).status, await added()]).toEqual([409, 1]);
          } finally {
            await other.stop();
          }
        });
      }

      describe.each(isPooled ? ['a form'] : Object.keys(ways))('in %s', (way) => {
        const isSuccess = ({ status }: Answer) => status === (way === 'the API' ? 200 : 303);

        it('succeeds if the server had committed', async () => {
          const send = await ways[way](site.visitor(ANN));
          proxy.cutAtCommit({ after: WRITE, isDelivered: true });
          expect(isSuccess(await send())).toBe(true);
          expect(await added()).toBe(1);
        });

        it('says so if the server had not, and can be sent again', async () => {
          const send = await ways[way](site.visitor(ANN));
          proxy.cutAtCommit({ after: WRITE, isDelivered: false });
          expect(await send()).toMatchObject({ status: 503, text: expect.stringContaining('was not saved') });
          expect(isSuccess(await send())).toBe(true);
          expect(await added()).toBe(1);
        });

        it.each([true, false])(
          'is unknown while the server is away, and ends as one row (delivered: %s)',
          async (isDelivered) => {
            const send = await ways[way](site.visitor(ANN));
            proxy.cutAtCommit({ after: WRITE, isDelivered, staysAway: true });
            expect(await send()).toMatchObject({
              status: 503,
              text: expect.stringContaining('not known whether'),
            });
            await restore();
            const repeat = await send();
            if (isDelivered)
              expect(repeat).toMatchObject({ status: 409, text: expect.stringContaining('was saved when') });
            else expect(isSuccess(repeat)).toBe(true);
            if (way !== 'the API' || isDelivered) await send();
            expect(await added()).toBe(1);
          },
        );
      });
      if (isPooled) return;

      it('says that the change was saved when the server goes away just afterwards', async () => {
        const visitor = site.visitor(ANN);
        const _nonce = fieldIn(await visitor.get('/desk/notes/new'), '_nonce');
        const send = () => visitor.post('/desk/notes/new-then-count', { text: 'new', _nonce });
        hooks.afterWrite = () => proxy.refuse();
        expect(await send()).toMatchObject({
          status: 503,
          text: expect.stringContaining('change was saved, but'),
        });
        await restore();
        expect([(await send()).status, await added()]).toEqual([409, 1]);
      });

      it.each([true, false])('leaves a long import done once (delivered: %s)', async (isDelivered) => {
        const visitor = site.visitor(ANN);
        const nonce = fieldIn(await visitor.get('/desk/notes/import'), '_nonce');
        proxy.cutAtCommit({ after: WRITE, isDelivered, staysAway: true });
        const { location } = await upload(visitor, nonce, ['a', 'b', 'c']);
        await eventually(async () => expect((await visitor.get(location!)).status).toBe(503));
        await restore();
        await eventually(async () => expect((await visitor.get(location!)).status).toBe(302));
        expect(await added()).toBe(3);
      });

      it('runs the tasks of plain code only if the commit is known to have taken effect', async () => {
        const [unit, dataSource] = [site.app.get(UnitOfWork), site.app.get(DataSource)];
        const done: string[] = [];
        const save = (text: string) =>
          dataSource.transaction(async (manager) => {
            await manager.insert(Note, { text });
            unit.afterCommit(() => done.push(text));
          });
        proxy.cutAtCommit({ after: WRITE, isDelivered: true });
        await save('committed');
        proxy.cutAtCommit({ after: WRITE, isDelivered: false });
        await expect(save('rolled back')).rejects.toThrow('was not saved');
        proxy.cutAtCommit({ after: WRITE, isDelivered: true });
        await expect(dataSource.manager.save(Note, { text: 'lone' })).rejects.toThrow(UnknownOutcomeError);
        await restore();
        proxy.cutAtCommit({ after: WRITE, isDelivered: true, staysAway: true });
        await expect(save('unknown')).rejects.toThrow(UnknownOutcomeError);
        expect(done).toEqual(['committed']);
      });
    },
  );
}

describeWith(['postgres'], 'A transaction that loses to another', () => {
  const TRY_AGAIN = 'Someone else was changing the same records at the same time';
  const raise = (code: string) => `DO $$ BEGIN RAISE SQLSTATE '${code}'; END $$`;
  let database: TestDatabase;
  let site: Site;

  beforeAll(async () => {
    database = await createDatabase('postgres');
    site = await new Site({ ...desk, settings: { DATABASE_URL: database.url } }).start();
    await sql(database.url, "INSERT INTO notes (text) VALUES ('first'), ('second')");
  });
  afterEach(() => void (hooks.afterWrite = () => undefined));
  afterAll(async () => {
    await site.stop();
    await database.drop();
  });

  it('is refused in a deadlock, while the other is saved', async () => {
    const notes = site.app.get(Repositories).of(Note);
    const gate = new Gate();
    const change = (text: string, first: number, second: number) =>
      site.app.get(UnitOfWork).run(async () => {
        await notes.update({ id: first } as Note, { text });
        await gate.pass();
        await notes.update({ id: second } as Note, { text });
      });
    void gate.reachedBy(2).then(gate.open);
    const ends = await Promise.allSettled([change('a', 1, 2), change('b', 2, 1)]);
    const refusals = ends.flatMap((end) => (end.status === 'rejected' ? end.reason : []));
    expect(refusals).toEqual([expect.any(SaveRefusedError)]);
    expect(refusals[0]).toMatchObject({ code: '40P01', message: expect.stringContaining(TRY_AGAIN) });
    expect(await sql(database.url, 'SELECT DISTINCT text FROM notes')).toHaveLength(1);
  });

  it("is a 409 in TypeORM's own transaction", async () => {
    hooks.afterWrite = () => raise('40001');
    const visitor = site.visitor(ANN);
    await visitor.get('/desk/notes/new');
    expect(await visitor.post('/desk/notes/plain')).toMatchObject({
      status: 409,
      text: expect.stringContaining(TRY_AGAIN),
    });
  });

  describe.each([
    ['in a statement', '40P01', 'TRIGGER loses AFTER INSERT ON notes'],
    ['at its commit', '40001', 'CONSTRAINT TRIGGER loses AFTER INSERT ON notes INITIALLY DEFERRED'],
  ])('%s', (_, code, trigger) => {
    beforeAll(async () => {
      await sql(
        database.url,
        `CREATE FUNCTION lose() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE SQLSTATE '${code}'; END $$`,
      );
      await sql(database.url, `CREATE ${trigger} FOR EACH ROW EXECUTE FUNCTION lose()`);
    });
    afterAll(() => sql(database.url, 'DROP FUNCTION lose CASCADE'));

    it.each(Object.keys(ways))('is a 409 in %s', async (way) => {
      const send = await ways[way](site.visitor(ANN));
      expect(await send()).toMatchObject({ status: 409, text: expect.stringContaining(TRY_AGAIN) });
    });
  });
});
