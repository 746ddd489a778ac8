import { Controller, Delete, Get, Module, Patch, Post } from '@nestjs/common';
import * as purlin from 'purlin';
import { Authorize, FromEditForm, FromForm, FromGrid, FromRecord, Performs, view } from 'purlin';
import { DataSource } from 'typeorm';
import { describeRoutes } from '../../generators/routes/describe-routes.js';
import { briefFingerprintsOf } from '../../src/records/brief-fingerprints.js';
import { ModelMetadata } from '../../src/model/model-metadata.js';
import { Repositories } from '../../src/records/repository.js';
import * as firm from '../stores/firm/migrations/1-create-tables.js';
import { Company, entities, Order, Product } from '../stores/firm/models.js';
import { serve, until, withSite } from '../support/site.js';
import { AS_JSON, type Visitor } from '../support/visitor.js';

const { column, defineEntity, relation } = purlin;

/** These two are guarded by their controllers alone. */
class Desk {
  id!: number;
  name!: string;
  @purlin.Secret() pin?: string | null;
}

class Warning {
  id!: number;
  title!: string;
  desk!: Desk;
}

const id = column.integer({ primary: true, generated: true });
const desks = [
  defineEntity(Desk, {
    tableName: 'desks',
    columns: { id, name: column.text(), pin: column.text({ nullable: true }) },
  }),
  defineEntity(Warning, {
    tableName: 'warnings',
    columns: { id, title: column.text() },
    relations: { desk: relation.reference(() => Desk, { column: 'desk_id' }) },
  }),
];

const storeOf = (type) => site.app.get(Repositories).of<Record<string, unknown>>(type);
const unguarded: MethodDecorator = () => {};

/** As the scaffolder writes them, but for the names of the actions that write. */
function controllersOf(type, path: string, fields, { change = unguarded, see = unguarded } = {}) {
  @Controller(path)
  class Pages {
    @Get() async index(@FromGrid(type) query) {
      return view(await storeOf(type).page(query));
    }
    @Get('export.csv') export(@FromGrid(type) query) {
      return purlin.csvExport(type, query, { fields });
    }
    @Get('import') import(@purlin.FromCsv(type, fields) csv) {
      return csv.page();
    }
    @Post('import') upload(@purlin.FromCsv(type, fields, { maxRowsInRequest: 2 }) csv) {
      return csv.run();
    }
    @Get('new') new() {
      return view();
    }
    @Post('new') async add(@FromForm(type, fields) form) {
      return form.isValid ? storeOf(type).add(form.value) : view(form, { name: 'new' });
    }
    @see @Get(':id') details(@FromRecord(type) record) {
      return view(record);
    }
    @Get(':id/edit') edit(@FromRecord(type) record) {
      return view(record, { name: 'new' });
    }
    @change @Post(':id/edit') save(@FromEditForm(type, fields) form) {
      return view(form, { name: 'new' });
    }
    @change @Get(':id/delete') delete(@FromRecord(type) record) {
      return view(record, { name: 'new' });
    }
    @Post(':id/delete') async drop(@FromEditForm(type) form) {
      if (!form.isValid) return view(form, { name: 'new' });
      await storeOf(type).remove(form.original);
      return purlin.status(204);
    }
    @Post('change-selected') changeSelected(@purlin.FromSelection(type, { authorizeAs: 'save' }) ticked) {
      return ticked.confirmation('Change');
    }
  }

  @purlin.Api()
  @purlin.AuthorizeAs(Pages)
  @Controller(`api/${path}`)
  class Json {
    @Get() async list(@FromGrid(type) query) {
      return purlin.resources(await storeOf(type).page(query));
    }
    @Get(':id') read(@FromRecord(type) record) {
      return purlin.resource(record);
    }
    @Patch(':id') async update(@FromEditForm(type, fields) form) {
      return purlin.resource(await storeOf(type).update(form.original, form.changes));
    }
    @Delete(':id') async destroy(@FromEditForm(type) form) {
      await storeOf(type).remove(form.original);
      return purlin.status(204);
    }
  }
  Object.defineProperty(Pages, 'name', { value: `${path}Controller` });
  Object.defineProperty(Json, 'name', { value: `${path}ApiController` });
  return [Pages, Json];
}

const chooseCompany = (context) => void context.items.set('company', context.request.get('X-Company'));

@Controller('own')
class OwnController {
  @Get('token') token() {
    return view(undefined, { name: 'new' });
  }
  @Get('deep') deep() {
    return view(undefined, { name: 'deep' });
  }
  @purlin.SessionState(purlin.SessionStateBehavior.Default) @Get('count') async count() {
    return purlin.content(`${(await storeOf(Product).page()).total} products`);
  }
  @Post(':id/unclear') unclear(@FromEditForm(Product) _form) {
    return purlin.status(204);
  }
  @Performs('delete', Product) @Post(':id/stated') stated() {
    return purlin.status(204);
  }
  @purlin.WithFilter({ onAuthorization: chooseCompany })
  @purlin.OutputCache({ duration: 60 })
  @Get('early')
  async early() {
    return (await storeOf(Order).page()).items.map(({ code }) => code);
  }
  @purlin.WithFilter({ onActionExecuting: chooseCompany })
  @purlin.OutputCache({ duration: 60 })
  @Get('late')
  late() {
    return this.early();
  }
  @Authorize({ roles: ['Manager'] }) @Get('warnings') warnings(@FromGrid(Warning) _query) {}
}

const notNamed = (name: string, reason: string) => async (_user, context) =>
  (await context.load(Desk)).name !== name || context.refuse(reason);

@purlin.Area({
  name: 'firm',
  prefix: '',
  entities: [...entities, ...desks],
  controllers: [
    ...controllersOf(Product, 'products', ['company', 'name', 'price', 'cost', 'supply']),
    ...controllersOf(Order, 'orders', ['product', 'code', 'amount']),
    ...controllersOf(Desk, 'desks', ['name', 'pin'], {
      change: Authorize({ policy: 'free' }),
      see: Authorize({ policy: 'public' }),
    }),
    OwnController,
  ],
})
class FirmArea {}

const policies = { free: notNamed('Taken', 'It is taken.'), public: notNamed('Private', 'It is private.') };
const site = serve({
  imports: [FirmArea],
  options: { authorization: { policies } },
  files: {
    'views/shared/index.njk': '{{ link("New", "new") }}{{ link("Import", "import") }}',
    'views/shared/details.njk': '{{ link("Edit", "edit", model) }}{{ link("Delete", "delete", model) }}',
    'views/shared/new.njk': '{{ antiforgeryField() }}',
    'views/shared/deep.njk': 'before {{ action("count") }} after',
  },
  async tables(schema) {
    await firm.up(schema);
    const key = { type: 'integer', primary: true, generated: true } as const;
    const text = { type: 'text' } as const;
    await schema.createTable('desks', { id: key, name: text, pin: { ...text, nullable: true } });
    await schema.createTable('warnings', {
      id: key,
      title: text,
      desk_id: { type: 'integer', references: 'desks.id' },
    });
  },
});

const sql = (text: string) => site.app.get(DataSource).query(text);

beforeEach(async () => {
  for (const table of ['lines', 'orders', 'products', 'companies', 'warnings', 'desks'])
    await sql(`DELETE FROM ${table}`);
  for (const rows of [
    "companies VALUES (1, 'Ours'), (2, 'Theirs')",
    "products (id, company_id, name, price, cost, maker, contract) VALUES (1, 1, 'Saw', 5, 77, 'M', 'C'), (2, 2, 'Axe', 5, 88, 'M', 'C')",
    "orders (id, product_id, code, amount, locked) VALUES (1, 1, 'OPEN', 1, 0), (2, 1, 'SHUT', 1, 1), (3, 2, 'FAR', 1, 1)",
    'lines VALUES (1, 1, 1, 9)',
    "desks VALUES (1, 'Free', '4711'), (2, 'Taken', NULL), (3, 'Private', NULL)",
    "warnings VALUES (1, 'Came late', 1)",
  ])
    await sql(`INSERT INTO ${rows}`);
});

const userWith = (role: string) => ({ id: role, name: role, roles: [role], company: 1 });

async function as(role: string) {
  const visitor = site.visitor(userWith(role));
  await visitor.get('/own/token');
  return visitor;
}

const statusesOf = async (visitor: Visitor, paths: string[]) =>
  (await Promise.all(paths.map((path) => visitor.get(path)))).map(({ status }) => status);

const patch = (visitor: Visitor, path: string, body: object) =>
  visitor.send('PATCH', path, { 'content-type': 'application/json' }, JSON.stringify(body));

function upload(visitor: Visitor, path: string, csv: string, query = '') {
  const body = `--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n${csv}\r\n--b--\r\n`;
  const headers = { 'content-type': 'multipart/form-data; boundary=b', 'x-csrf-token': visitor.token };
  return visitor.send('POST', `/${path}/import${query}`, headers, body);
}

describe("An action and the model's rights", () => {
  it('refuses every page and every key alike to a user who may not read', async () => {
    const paths = ['', '/new', '/import', '/export.csv', '/1', '/2', '/99', '/x', '/1/edit', '/99/delete'];
    expect(
      await statusesOf(
        await as('Guest'),
        paths.map((path) => `/products${path}`),
      ),
    ).toEqual(paths.map(() => 403));
  });

  it("answers 404 for another tenant's record, and 403 only for one that the user has", async () => {
    const paths = [
      '/products/2/delete',
      '/products/1/delete',
      '/orders/3/edit',
      '/orders/2/edit',
      '/orders/1/edit',
    ];
    expect(await statusesOf(await as('Clerk'), paths)).toEqual([404, 403, 404, 403, 200]);
  });

  it('refuses an invalid post before it judges the fields', async () => {
    const clerk = await as('Clerk');
    expect((await clerk.post('/orders/2/edit', { amount: 'x' })).status).toBe(403);
    expect((await clerk.post('/orders/1/edit', { amount: 'x' })).status).toBe(422);
  });

  it('gives the reason, and leads back to the record', async () => {
    const clerk = await as('Clerk');
    const page = await clerk.text('/orders/2/edit');
    expect(page).toContain('It is locked.');
    expect(page).toContain('href="/orders/2">Back to the order');
    expect((await clerk.get('/orders/2/edit', AS_JSON)).json.detail).toBe('It is locked.');
    const tooLarge = await clerk.post('/orders/new', { product: '1', amount: '2000' });
    expect(tooLarge.text).toMatch(/That is over 1,000.*href="\/orders">Back to the list/s);
  });

  it("gives a policy's own reason", async () => {
    const { status, text } = await (await as('Clerk')).get('/desks/2/delete');
    expect(status).toBe(403);
    expect(text).toMatch(/It is taken\..*href="\/desks\/2"/s);
  });

  it('sends a visitor to sign in, also when the refusal comes from code', async () => {
    for (const path of ['/products', '/products/1/edit', '/own/count']) {
      expect((await site.get(path)).location).toBe(`/account/login?returnUrl=${encodeURIComponent(path)}`);
      expect((await site.get(path, AS_JSON)).status).toBe(401);
    }
  });

  it('leaves out a refused child action', async () => {
    expect(await (await as('Guest')).text('/own/deep')).toContain('before  after');
    expect(await (await as('Clerk')).text('/own/deep')).toContain('before 1 products after');
  });

  it('shows only the links that would be allowed', async () => {
    const linksOn = async (role, path) =>
      (await (await as(role)).text(path)).match(/(?<=>)(Edit|Delete)(?=<)/g);
    expect(await linksOn('Clerk', '/products/1')).toEqual(['Edit']);
    expect(await linksOn('Manager', '/products/1')).toEqual(['Edit', 'Delete']);
    expect(await linksOn('Clerk', '/orders/2')).toEqual(['Delete']);
  });

  it('demands only reading of an unclear action, and what @Performs says of another', async () => {
    const clerk = await as('Clerk');
    expect((await clerk.post('/own/1/unclear')).status).toBe(204);
    expect((await clerk.post('/own/1/stated')).status).toBe(403);
    expect((await (await as('Manager')).post('/own/1/stated')).status).toBe(204);
  });

  it('lists the rights with the routes', () => {
    const routes = describeRoutes(site.app).filter(({ path }) => path.startsWith('/products/:id'));
    expect(routes.map(({ rights }) => rights.join())).toEqual(
      ['read', 'update', 'update', 'delete', 'delete'].map((operation) => `${operation} Product`),
    );
  });

  it('asks the rules about each ticked record', async () => {
    const clerk = await as('Clerk');
    const tick = (path, keys) => clerk.post(`/${path}/change-selected`, { keys });
    expect((await tick('orders', '1')).status).toBe(200);
    expect(await tick('orders', '2')).toMatchObject({
      status: 403,
      text: expect.stringContaining('It is locked.'),
    });
    expect((await tick('desks', '2')).text).toContain('It is taken.');
  });

  it("keeps hidden cells out of a ticked record's version", async () => {
    const printFor = (role) =>
      purlin.actAs({ user: userWith(role) }, async () => {
        const records = [(await storeOf(Order).find(1))!];
        return [
          ...(await briefFingerprintsOf(site.app.get(DataSource), ModelMetadata.of(Order), records)).values(),
        ];
      });
    const [clerks, managers] = [await printFor('Clerk'), await printFor('Manager')];
    await sql('UPDATE lines SET margin = 10');
    expect(await printFor('Clerk')).toEqual(clerks);
    expect(await printFor('Manager')).not.toEqual(managers);
  });

  it('names the records that block a deletion only to those who may open their pages', async () => {
    const refusal = async (role) => (await (await as(role)).send('DELETE', '/api/desks/1')).json.detail;
    expect(await refusal('Clerk')).toBe('This desk cannot be deleted while 1 warning uses it.');
    expect(await refusal('Manager')).toContain('Came late');
  });
});

describe("A tenant's record", () => {
  it('is named by a required text, as it would be without tenants', () => {
    class Part {
      id!: number;
      @purlin.Tenant() company!: Company;
      code!: string;
    }
    class Batch {
      id!: number;
      product!: Product;
      remark!: string;
      @purlin.Unique() lot!: string;
    }
    const { column, defineEntity, relation } = purlin;
    const id = column.integer({ primary: true, generated: true });
    defineEntity(Part, {
      tableName: 'parts',
      columns: { id, code: column.text() },
      relations: { company: relation.reference(() => Company, { column: 'company_id' }) },
    });
    defineEntity(Batch, {
      tableName: 'batches',
      columns: { id, remark: column.text(), lot: column.text() },
      relations: { product: relation.reference(() => Product, { column: 'product_id' }) },
    });

    expect(ModelMetadata.of(Part).nameOf({ id: 1, code: 'M8' })).toBe('M8');
    expect(ModelMetadata.of(Batch).nameOf({ id: 1, remark: 'Damp', lot: 'L-7' })).toBe('L-7');
  });
});

describe('The API', () => {
  it('has no hidden field in an answer, nor in its ETag', async () => {
    const clerk = await as('Clerk');
    const before = await clerk.get('/api/products/1');
    expect(before.json).toEqual({
      id: 1,
      company: 1,
      name: 'Saw',
      price: '5.00',
      supply: { maker: 'M' },
      review: null,
    });
    expect((await clerk.get('/api/orders/1')).json.lines).toEqual([{ id: 1, product: 1 }]);
    await sql("UPDATE products SET cost = 1, contract = 'D'");
    expect((await clerk.get('/api/products/1')).headers.etag).toBe(before.headers.etag);
  });

  it('takes a hidden name as an unknown one, and stores no unwritable value', async () => {
    const clerk = await as('Clerk');
    const answer = async (body) => {
      const { status, text } = await patch(clerk, '/api/products/1', body);
      return [status, text.replace(/cost|contract/g, 'nope')];
    };
    expect(await answer({ cost: '1' })).toEqual(await answer({ nope: '1' }));
    expect(await answer({ supply: { contract: '1' } })).toEqual(await answer({ supply: { nope: '1' } }));
    expect((await patch(clerk, '/api/products/1', { name: 'Bow', price: '1', company: 2 })).status).toBe(200);
    expect(await storeOf(Product).find(1)).toMatchObject({
      name: 'Bow',
      price: '5.00',
      cost: '77.00',
      company: { id: 1 },
    });
  });

  it("follows the @Authorize of a page's post, of its form, and of each record in a list", async () => {
    const clerk = await as('Clerk');
    expect((await patch(clerk, '/api/desks/2', { name: 'Mine' })).json).toMatchObject({
      status: 403,
      detail: 'It is taken.',
    });
    expect((await clerk.send('DELETE', '/api/desks/2')).status).toBe(403);
    expect((await patch(clerk, '/api/desks/1', { name: 'Mine' })).status).toBe(200);
    expect((await clerk.get('/api/desks')).json.items).toMatchObject([{ id: 1 }, { id: 2 }]);
  });

  it('does not start when the pages have no action to follow', async () => {
    @Controller('list')
    class ListController {
      @Get() index(@FromGrid(Desk) _query) {}
    }
    @purlin.AuthorizeAs(ListController)
    @Controller('api')
    class OrphanController {
      @Delete(':id') destroy(@FromEditForm(Desk) _form) {}
    }
    @Module({ controllers: [ListController, OrphanController] })
    class Orphans {}
    await expect(withSite({ imports: [Orphans] })).rejects.toThrow('has no action to delete those records');
  });

  it('describes to each user only what they may have', async () => {
    const [clerks, managers] = [
      await (await as('Clerk')).get('/openapi.json'),
      await (await as('Manager')).get('/openapi.json'),
    ];
    const methods = ({ json }) => Object.keys(json.paths['/api/products/{id}']);
    expect(methods(clerks)).toEqual(['get', 'patch']);
    expect(methods(managers)).toEqual(['get', 'patch', 'delete']);
    expect(clerks.text).not.toMatch(/cost|contract|margin|locked/);
    expect(managers.text).toContain('filter.cost');
    expect((await site.get('/openapi.json')).text).not.toMatch(/"Product":|api\/products/);
  });
});

describe('CSV files', () => {
  it("have no hidden column, nor the tenant's for those who have one", async () => {
    const headings = async (role) =>
      (await (await as(role)).text('/products/export.csv')).trim().split('\r\n');
    expect(await headings('Clerk')).toEqual(['Id,Name,Price,Supply: Maker', '1,Saw,5.00,M']);
    expect((await headings('Support'))[0]).toContain('Company');
  });

  it('take a hidden column as an unknown one, and store no unwritable one', async () => {
    const clerk = await as('Clerk');
    const hint = (await upload(clerk, 'products', 'cost\n1')).text;
    expect(hint).toContain('may have: Id, Name, Supply: Maker.');
    expect((await upload(clerk, 'products', 'id,name,price,cost\n1,Bow,1,1')).status).toBe(303);
    expect(await storeOf(Product).find(1)).toMatchObject({ name: 'Bow', price: '5.00', cost: '77.00' });
  });

  it.each([
    ['orders', 'id,amount\n2,5', 'It is locked.'],
    ['orders', 'product,amount\nSaw,2000', 'That is over 1,000.'],
    ['orders', 'product,amount\nAxe,1', 'No product has the name or key'],
    ['products', 'name\nBow\nBow', 'Row 2 has the same value'],
    ['desks', 'id,name\n2,Mine', 'It is taken.'],
  ])('are refused in the preview of %s for %j', async (path, csv, reason) => {
    const answer = await upload(await as('Clerk'), path, csv, '?preview=1');
    expect(answer).toMatchObject({ status: 422, text: expect.stringContaining(reason) });
  });

  it('neither show a secret in the preview nor confirm a guess at it', async () => {
    const clerk = await as('Clerk');
    const preview = async (pin) =>
      /Nothing is saved yet.*<\/table>/s.exec(
        (await upload(clerk, 'desks', `id,pin\n1,${pin}`, '?preview=1')).text,
      )![0];
    expect(await preview('9999')).not.toContain('4711');
    expect(await preview('4711')).toBe((await preview('9999')).replace('9999', '4711'));
  });

  it('keep their actor in the background', async () => {
    const clerk = await as('Clerk');
    const { location } = await upload(clerk, 'products', 'name\nA\nB\nC');
    expect(location).toContain('job=');
    await until(async () => (await clerk.get(location!)).status !== 202);
    expect(await sql('SELECT company_id FROM products WHERE id > 2')).toEqual(
      Array(3).fill({ company_id: 1 }),
    );
  });
});

it.each(['early', 'late'])(
  'The output cache keeps apart the tenants that a filter chooses %s',
  async (when) => {
    const page = (company) => site.get(`/own/${when}`, { 'X-Company': company });
    expect((await page('1')).json).toEqual(['OPEN', 'SHUT']);
    const theirs = await page('2');
    expect(theirs.json).toEqual(['FAR']);
    expect(theirs.headers['cache-control']).toBe('private, no-cache');
  },
);
