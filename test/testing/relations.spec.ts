import {
  column,
  defineEntity,
  ImageUpload,
  keyOf,
  SaveRefusedError,
  StaleRecordError,
  StoredFile,
  Upload,
} from 'purlin';
import { editFormOf, factory, formOf, inMemoryRepository } from 'purlin/testing';
import { Repositories } from '../../src/records/repository.js';
import type { Store } from '../../src/factories/fill-form.js';
import { seedRecords } from '../../src/factories/seed.js';
import { ModelMetadata } from '../../src/model/model-metadata.js';
import { dataApp } from '../data/app/app.js';
import { Audit, Order, OrderLine, Product, Specimen, Stock, Tag } from '../data/app/models.js';
import { describeOnBothDatabases } from '../support/databases.js';

describe('Relations in memory', () => {
  contract(() => inMemoryRepository(Product));
});

describeOnBothDatabases('Relations in a database', (engine) => {
  const { app } = dataApp(engine);
  contract(() => app.get(Repositories));

  it('can hold one record in use, whatever its key', async () => {
    const [held, free] = await app.factory(Stock).createMany(2);
    await app.referTo(held);

    await expect(app.repository(Stock).remove(held)).rejects.toThrow(SaveRefusedError);
    await app.repository(Stock).remove(free);
    expect(await app.count(Stock)).toBe(1);
  });
});

function contract(emptyStore: () => Store) {
  let store: Store;
  let anvil: Product;
  let tags: Tag[];
  const add = <T extends object>(type: new () => T, values: object) => store.of(type).add(values);
  const names = (records: { name: string }[]) => records.map(({ name }) => name);
  const problemsOf = (write: Promise<unknown>) =>
    write.then(
      () => 'no refusal',
      (error) => (error instanceof SaveRefusedError ? error.problems : error),
    );
  const billing = { city: 'Testville' };

  beforeEach(async () => {
    store = emptyStore();
    tags = [await add(Tag, { name: 'heavy' }), await add(Tag, { name: 'Blue' })];
    anvil = await add(Product, { name: 'Anvil', tags });
  });

  it('keeps links in the order of their names, replaces them, filters by one, and drops those to a deleted record', async () => {
    const products = store.of(Product);
    expect(names(anvil.tags)).toEqual(['Blue', 'heavy']);
    const bucket = await add(Product, { name: 'Bucket', tags: [tags[1].id], stock: 7 });

    expect(names((await products.page({ filters: { tags: tags[0] } })).items)).toEqual(['Anvil']);
    expect(
      names((await products.page({ ranges: { stock: { from: 1 }, price: { to: '1' } } })).items),
    ).toEqual(['Bucket']);
    expect(await products.page({ keys: [bucket.id], shallow: true })).toMatchObject({
      items: [{ name: 'Bucket', tags: undefined }],
    });
    expect(await products.page({ size: 1, uncounted: true })).toMatchObject({ total: 1 });
    expect(await problemsOf(add(Product, { name: 'Chain', tags: [99] }))).toMatchObject([{ field: 'tags' }]);

    expect(names((await products.update(bucket, { tags: [tags[0]] })).tags)).toEqual(['heavy']);
    await expect(products.update(bucket, { tags: [] })).rejects.toThrow(StaleRecordError);
    await store.of(Tag).remove(tags[0]);
    expect(names((await products.find(anvil.id))!.tags)).toEqual(['Blue']);
  });

  it('keeps embedded values and owned rows, and writes all of a record or nothing', async () => {
    const orders = store.of(Order);
    const order = await add(Order, {
      billing,
      lines: [
        { product: anvil, serial: 'A' },
        { product: anvil, quantity: 2 },
      ],
    });
    expect(order).toMatchObject({ billing: { ...billing, postcode: null }, shipping: null });
    expect(order.lines).toMatchObject([
      { id: 1, quantity: 1, product: { name: 'Anvil' } },
      { id: 2, quantity: 2 },
    ]);

    const lines = [
      { ...order.lines[1], quantity: 5 },
      { product: anvil, serial: 'A' },
    ] as OrderLine[];
    const saved = await orders.update(order, { lines, shipping: { city: 'Far' } });
    expect(saved.lines).toMatchObject([
      { id: 2, quantity: 5 },
      { id: 3, serial: 'A' },
    ]);
    expect(
      (await orders.page({ q: 'far', sort: 'billing.city', filters: { 'billing.city': 'Testville' } })).items,
    ).toEqual([saved]);

    expect(await problemsOf(add(Order, { billing, lines: [{ product: anvil, serial: 'A' }] }))).toMatchObject(
      [{ field: 'lines[0].serial' }],
    );
    expect(await problemsOf(add(Order, { billing, lines: [saved.lines[0]] }))).toMatchObject([
      { field: 'lines' },
    ]);
    expect((await orders.page()).items).toEqual([saved]);
    expect(await problemsOf(store.of(Product).remove(anvil))).toEqual([
      { message: 'This product cannot be deleted while 2 order lines use it: Order #1.' },
    ]);

    await expect(orders.remove(order)).rejects.toThrow(StaleRecordError);
    await orders.remove(saved);
    expect((await store.of(OrderLine).page()).total).toBe(0);
  });

  it('finds, sorts and refers to records by a composite key', async () => {
    const [b, a] = [
      await add(Stock, { product: anvil, shelf: 'B,1', count: 1 }),
      await add(Stock, { product: anvil, shelf: 'A', count: 2 }),
    ];
    const audit = await add(Audit, {
      stock: b,
      marks: tags.toReversed().map((tag) => ({ tag, score: tag.id })),
    });

    expect(await store.of(Stock).find(keyOf(b))).toEqual(b);
    expect((await store.of(Stock).page()).items).toEqual([a, b]);
    expect(audit).toMatchObject({
      stock: { shelf: 'B,1', product: { name: 'Anvil' } },
      marks: [{ score: 1 }, { score: 2 }],
    });
    expect(await problemsOf(add(Stock, a))).toEqual([
      { field: 'shelf', message: 'Another stock already has this product and shelf.' },
    ]);
    expect(await problemsOf(store.of(Stock).remove(b))).toMatchObject([
      { message: expect.stringContaining('1 audit') },
    ]);
  });

  it('takes what a factory makes of any model, and gives it back', async () => {
    for (const type of [Product, Order, Stock, Audit, Specimen] as (new () => object)[]) {
      const records = factory(type, {}, { store, seed: type.name.length });
      const values = await records.values();
      const record = await store.of(type).add(values);
      const changes = await records.changesTo(record);

      expect(record).toMatchObject(values);
      expect(record).not.toMatchObject(changes);
      expect(await store.of(type).update(record, changes)).toMatchObject(changes);
    }
  });
}

describe('A client, with relations,', () => {
  const { app, client } = dataApp('sqlite');
  const quantities = async (order: Order) => (await app.reload(order))!.lines.map(({ quantity }) => quantity);

  it('enters embedded values and rows, adding and removing rows to match', async () => {
    const order = await app.factory(Order, { 'lines.quantity': (n) => n * 10 }).create();
    const [{ product }] = order.lines;
    const edit = async (values: Record<string, unknown>) =>
      (await client.request(`/orders/${order.id}/edit`)).submit(values);
    expect(await quantities(order)).toEqual([10, 20]);

    await edit({
      lines: [{}, { quantity: 2 }, { product, quantity: 3 }],
      shipping: null,
      billing: { city: 'Nearby' },
    });
    expect(await quantities(order)).toEqual([10, 2, 3]);
    expect(await app.reload(order)).toMatchObject({
      shipping: null,
      billing: { ...order.billing, city: 'Nearby' },
    });
    expect(await edit({ lines: [{ quantity: 0 }] })).toHaveFieldError('lines[0].quantity');
    await edit({ lines: [order.lines[0]] });
    expect(await quantities(order)).toEqual([10]);
    await expect(edit({ lines: [{ qty: 1 }] })).rejects.toThrow('no field "lines[0].qty"');
  });

  it('seeds from the rows that exist, and makes more when the keys run out', async () => {
    await app.factory(Product).createMany(2);
    const seed = (type: new () => object, count: number, texts = {}) =>
      seedRecords(app.get(Repositories), ModelMetadata.of(type), {
        count,
        texts: new Map(Object.entries(texts)),
      });

    await seed(Order, 3, { 'lines.quantity': '{n}', 'billing.city': 'Town {n}' });
    expect(await app.repository(Order).find(3)).toMatchObject({
      billing: { city: 'Town 3' },
      lines: [{ quantity: 5 }, { quantity: 6 }],
    });
    expect(await app.count(Product)).toBe(2);
    await seed(Stock, 3, { shelf: 'A' });
    expect(await app.count(Product)).toBe(3);
    await expect(seed(Order, 1, { lines: 'x' })).rejects.toThrow('--set cannot give "lines" a value');
  });
});

describe('Form builders', () => {
  class Scan {
    id!: number;
    @Upload({ types: ['application/pdf'] }) paper!: StoredFile;
    @ImageUpload({ types: ['image/jpeg'] }) stamp?: Buffer | null;
  }
  defineEntity(Scan, {
    columns: {
      id: column.integer({ primary: true, generated: true }),
      paper: column.file(),
      stamp: column.binary({ nullable: true }),
    },
  });

  it('take rows and embedded values, and follow an allow-list into them', async () => {
    const product = await factory(Product).create();
    const form = await formOf(Order, {
      billing: { city: '' },
      lines: [{ product, quantity: 'x' }, { product }],
    });
    expect(form.errors.map(({ field }) => field)).toEqual(['billing.city', 'lines[0].quantity']);
    expect(() => expect(form).not.toHaveFieldError('lines[0].qty' as never)).toThrow(
      'no field "lines[0].qty"',
    );

    const order = await factory(Order).create();
    const edit = await editFormOf(
      order,
      { billing: { city: 'Far', postcode: '0000' } },
      { fields: ['billing.city'] },
    );
    expect(edit.changes).toEqual({ billing: { ...order.billing, city: 'Far' } });
  });

  it('judge a file by its content', async () => {
    const scan = await factory(Scan).create();
    expect(scan).toMatchObject({
      paper: { name: 'sample-1.pdf', type: 'application/pdf' },
      stamp: expect.any(Buffer),
    });

    expect(await formOf(Scan, { paper: new File(['text'], 'a.pdf') })).toHaveFieldError(
      'paper',
      'of type PDF',
    );
    expect((await formOf(Scan, { paper: new File(['%PDF-1.4'], 'a.pdf') })).value.paper).toMatchObject({
      name: 'a.pdf',
      size: 8,
    });
    expect((await editFormOf(scan, { paper: scan.paper, stamp: null })).changes).toEqual({ stamp: null });
  });
});
