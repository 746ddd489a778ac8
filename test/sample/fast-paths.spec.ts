// Each short way under "Where the tuning is" in docs/performance.md, as the sample's scaffolded pages take it.
// A page looks the same by the general way, so each test watches for that way's work.
import { existsSync, readFileSync } from 'node:fs';
import { jest } from '@jest/globals';
import { HttpAdapterHost } from '@nestjs/core';
import Database from 'better-sqlite3';
import nunjucks from 'nunjucks';
import { testApp } from 'purlin/testing';
import { DataSource, EntityManager, InsertQueryBuilder, SelectQueryBuilder } from 'typeorm';
import { Category } from '../../areas/catalog/models/category.js';
import { Product } from '../../areas/catalog/models/product.js';
import { Tag } from '../../areas/catalog/models/tag.js';
import { Order } from '../../areas/sales/models/order.js';
import { AppModule } from '../../src/app.module.js';
import { instantiate } from '../../src/app/create-app.js';
import { RequestState } from '../../src/context/request-state.js';
import { PipelineInterceptor } from '../../src/pipeline/pipeline-interceptor.js';
import { joinRequestBatch } from '../../src/pipeline/request-batch.js';
import { TableMap } from '../../src/records/table-map.js';
import { DirectReads } from '../../src/databases/sqlite/direct-reads.js';

const app = testApp(AppModule, { settings: { TEST_DATABASE_URL: '' } });
const client = app.client({ id: 1, roles: ['Manager'] });
const LIST = '/catalog/products';
const PAGES = ['', '/new', '/1', '/1/edit', '/1/delete'].map((path) => LIST + path);

beforeEach(async () => {
  const [category, tag] = [await app.factory(Category).create(), await app.factory(Tag).create()];
  await app.factory(Product).create({ category, tags: [tag], price: '1234.50' });
  await visitPages();
});
afterEach(() => void jest.restoreAllMocks());

async function visitPages() {
  for (const path of PAGES) expect((await client.request(path)).status).toBe(200);
}

/** No cached page has customers for its tag. */
async function createCustomer(name: string) {
  const address = {
    'address.street': '1 Quay',
    'address.city': 'Testville',
    'address.postcode': '1234',
  };
  const body = new URLSearchParams({
    name,
    email: `${name}@example.com`,
    ...address,
    _csrf: await client.token(),
  });
  expect((await client.request('/sales/customers/new', { method: 'POST', body })).status).toBe(303);
}

/** The SQL that `work` reads by. */
async function readsOf(work: () => Promise<unknown>) {
  const rows = jest.spyOn(DirectReads.prototype, 'rows').mockClear();
  await work();
  return rows.mock.calls.map(([sql]) => sql);
}

const addTags = (count: number) =>
  app.get(DataSource)
    .query(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})
    INSERT INTO tags (name) SELECT 'Tag ' || i FROM n`);

const checks: Record<string, () => Promise<void>> = {
  async 'views/compiler/'() {
    const render = jest.spyOn(nunjucks.Template.prototype, 'render');
    await visitPages();
    expect(render).not.toHaveBeenCalled();
  },

  async 'pipeline/direct-routes.ts'() {
    const intercept = jest.spyOn(PipelineInterceptor.prototype, 'intercept');
    await visitPages();
    await createCustomer('New');
    expect((await client.request(`${LIST}/export.csv`)).status).toBe(200);
    expect(intercept).not.toHaveBeenCalled();
  },

  async 'pipeline/request-batch.ts'() {
    const order: string[] = [];
    const { identify } = RequestState.prototype;
    jest.spyOn(RequestState.prototype, 'identify').mockImplementation(function (this: RequestState) {
      order.push('started');
      return identify.call(this);
    });
    const server = app.get(HttpAdapterHost).httpAdapter.getHttpServer();
    server.prependOnceListener('request', () => setImmediate(() => order.push('all have arrived')));
    await client.request(LIST);
    expect(order.slice(0, 2)).toEqual(['all have arrived', 'started']);
    expect(new Set(Array.from({ length: 20 }, joinRequestBatch)).size).toBe(2);
  },

  async 'pipeline/shown-lists.ts'() {
    const ofTags = async (path: string) =>
      (await readsOf(() => client.request(path))).filter((sql) => sql.includes('product_tags'));
    expect(await ofTags(`${LIST}/1`)).toHaveLength(1);
    expect(await ofTags(LIST)).toEqual([]);
    expect(await ofTags('/catalog/categories/1')).toEqual([]);

    const { id } = await app.factory(Order).create();
    const body = new URLSearchParams({ keys: String(id), _csrf: await client.token() });
    const asking = await readsOf(() =>
      client.request('/sales/orders/delete-selected', { method: 'POST', body }),
    );
    expect(asking.filter((sql) => sql.includes('order_lines'))).toEqual([
      expect.stringContaining('GROUP BY'),
    ]);
  },

  async 'app/lean-adapter.ts'() {
    // As `startApp` makes it. The test kit has Nest's own adapter.
    const started = await instantiate(class EmptyModule {});
    const httpAdapter = started.getHttpAdapter();
    const { request, response } = httpAdapter.getInstance();
    let matches: boolean[] = [];
    httpAdapter.getHttpServer().prependOnceListener('request', (...made: object[]) => {
      matches = [request, response].map(
        (prototype, index) => Object.getPrototypeOf(made[index]) === prototype,
      );
    });
    await started.listen(0, '127.0.0.1');
    await fetch(await started.getUrl())
      .then((answer) => answer.text())
      .finally(() => started.close());
    expect(matches).toEqual([true, true]);
  },

  async 'records/record-shape.ts'() {
    const built = jest.spyOn(SelectQueryBuilder.prototype, 'getQuery');
    const joined = jest.spyOn(TableMap.prototype, 'sql');
    await visitPages();
    expect(built).not.toHaveBeenCalled();
    // Only the list of all its columns names this one.
    expect(joined.mock.calls.map(([, column]) => column.propertyName)).not.toContain('price');
  },

  async 'databases/sqlite/direct-reads.ts'() {
    const query = jest.spyOn(EntityManager.prototype, 'query');
    const prepare = jest.spyOn(Database.prototype, 'prepare');
    await visitPages();
    expect([query.mock.calls, prepare.mock.calls]).toEqual([[], []]);
  },

  async 'records/direct-insert.ts'() {
    await createCustomer('First');
    const execute = jest.spyOn(InsertQueryBuilder.prototype, 'execute');
    const prepare = jest.spyOn(Database.prototype, 'prepare');
    await createCustomer('Second');
    expect([execute.mock.calls, prepare.mock.calls]).toEqual([[], []]);
  },

  async 'records/recent-totals.ts'() {
    const counts = async () =>
      (await readsOf(() => client.request('/catalog/tags'))).filter((sql) => sql.includes('COUNT(')).length;
    await addTags(20_000);
    expect([await counts(), await counts()]).toEqual([1, 0]);
  },

  async 'migrations/order-index.ts'() {
    const [sql] = await readsOf(() => client.request('/catalog/tags?sort=name'));
    const plan = await app.get(DataSource).query(`EXPLAIN QUERY PLAN ${sql}`);
    expect(JSON.stringify(plan)).toMatch(/INDEX \w+_az2/);
  },

  async 'locale/number-format.ts'() {
    const format = jest.spyOn(Intl.NumberFormat.prototype as { format: object }, 'format', 'get');
    expect((await client.request(LIST)).text).toContain('1,234.50');
    expect(format).not.toHaveBeenCalled();
  },
};

test.each(Object.entries(checks))('scaffolded pages take the short way in %s', (_path, check) => check());

test('the manual lists just these, by their true paths', () => {
  const table = readFileSync('docs/performance.md', 'utf8').split('## Where the tuning is')[1];
  const paths = [...table.matchAll(/^\| `(.+?)`/gm)].map(([, path]) => path);
  expect(paths).toEqual(Object.keys(checks));
  expect(paths.filter((path) => !existsSync(`src/${path}`))).toEqual([]);
});
