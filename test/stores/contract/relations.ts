import { keyOf, StaleRecordError } from 'purlin';
import { factory } from 'purlin/testing';
import { Audit, Order, OrderLine, Product, Specimen, Stock, Tag } from '../../data/app/models.js';
import { problemsOf, type EmptyStore, type TestStore } from '../stores.js';

export function relationsContract(emptyStore: EmptyStore) {
  let store: TestStore;
  let anvil: Product;
  let tags: Tag[];
  const add = <T extends object>(type: new () => T, values: object) => store.of(type).add(values);
  const names = (records: { name: string }[]) => records.map(({ name }) => name);
  const billing = { city: 'Testville' };

  beforeEach(async () => {
    store = await emptyStore();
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
