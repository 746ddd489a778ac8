import { NotFoundException } from '@nestjs/common';
import fc from 'fast-check';
import { SaveRefusedError, StaleRecordError, type GridQuery } from 'purlin';
import { factory, inMemoryRepository } from 'purlin/testing';
import { Category, Note, Product } from '../../testing/app/areas/shop/models.js';
import { problemsOf, type EmptyStore, type TestStore } from '../stores.js';

export function recordsContract(emptyStore: EmptyStore) {
  let store: TestStore;
  let tools: Category;
  const products = () => store.of(Product);
  const categories = () => store.of(Category);
  const add = (name: string, values: Partial<Product> = {}) =>
    products().add({ name, price: '1', active: true, status: 'draft', tags: [], category: tools, ...values });
  const names = async (query: GridQuery<Product>) =>
    (await products().page(query)).items.map(({ name }) => name);

  beforeEach(async () => {
    store = await emptyStore();
    tools = await categories().add({ code: 'TOOL', name: 'Tools' });
  });

  it('gives a new record back as stored: with its key, defaults, nulls and exact digits', async () => {
    const checkedAt = new Date('2024-03-01T10:20:30.456Z');
    const saw = await add('Saw', { price: '12345678901234567.8', checkedAt, tags: ['sale'] });

    expect(saw).toBeInstanceOf(Product);
    expect(saw).toEqual({
      ...{ id: expect.any(Number), name: 'Saw', sku: null, price: '12345678901234567.80', stock: 5 },
      ...{ active: true, status: 'draft', tags: ['sale'], released: null, checkedAt, contact: null },
      category: { code: 'TOOL', name: 'Tools' },
    });
    expect(await products().find(saw.id)).toEqual(saw);
    expect(await products().find(saw.id + 1)).toBeNull();
  });

  it('never shares an object with its caller', async () => {
    const saw = await add('Saw');
    saw.tags.push('new');
    saw.category.name = 'Changed';

    expect(await products().find(saw.id)).toMatchObject({ tags: [], category: { name: 'Tools' } });
  });

  it('does not hand out the key of a deleted record again', async () => {
    const saw = await add('Saw');
    await products().remove(saw);

    expect(await products().find(saw.id)).toBeNull();
    expect((await add('Axe')).id).toBeGreaterThan(saw.id);
  });

  it('changes only what it is told to, and shows a related record as it is now', async () => {
    const saw = await add('Saw', { sku: 'AB-1234' });
    await categories().update(tools, { name: 'Hand tools' });

    const saved = await products().update(saw, { sku: null, stock: 0, name: undefined });

    expect(saved).toEqual({ ...saw, sku: null, stock: 0, category: { code: 'TOOL', name: 'Hand tools' } });
    expect(await products().find(saw.id)).toEqual(saved);
  });

  it('refuses a duplicate value or key, and lets blanks repeat', async () => {
    const [saw] = [await add('Saw'), await add('Axe')];
    const duplicate = [{ field: 'name', message: 'Another product already has this name.' }];

    expect(await problemsOf(add('Saw'))).toEqual(duplicate);
    expect(await problemsOf(products().update(saw, { name: 'Axe' }))).toEqual(duplicate);
    expect(await problemsOf(categories().add({ code: 'TOOL', name: 'Other' }))).toMatchObject([
      { field: 'code' },
    ]);
    expect(await names({})).toEqual(['Saw', 'Axe']);
  });

  it('refuses a missing value, a missing related record and a new key', async () => {
    const gone = Object.assign(new Category(), { code: 'GONE' });

    await expect(add('Saw', { price: undefined })).rejects.toThrow(SaveRefusedError);
    expect(await problemsOf(add('Saw', { category: gone }))).toMatchObject([{ field: 'category' }]);
    await expect(categories().update(tools, { code: 'NEW' })).rejects.toThrow('cannot be changed');
    expect(await names({})).toEqual([]);
  });

  it('refuses to change or delete a record that has changed, or is gone', async () => {
    const saw = await add('Saw');
    const current = await products().update(saw, { stock: 1 });

    await expect(products().update(saw, { stock: 2 })).rejects.toMatchObject({ current });
    await expect(products().remove(saw)).rejects.toThrow(StaleRecordError);
    await products().remove(current);
    await expect(products().update(current, { stock: 2 })).rejects.toThrow(NotFoundException);
  });

  it('refuses to delete a record that others use, and names them', async () => {
    for (const name of ['A', 'B', 'C', 'D']) await add(name);

    expect(await problemsOf(categories().remove(tools))).toEqual([
      { message: 'This category cannot be deleted while 4 products use it: A, B, C, and 1 more.' },
    ]);
    expect(await categories().find('TOOL')).toEqual(tools);
  });

  it('stores and deletes a record that refers to itself', async () => {
    const note = await store.of(Note).add({ stars: 4.5 });
    const looped = await store.of(Note).update(note, { follows: note });

    expect(looped.follows).toEqual({ id: expect.stringMatching(/^[\da-f-]{36}$/), stars: 4.5 });
    await store.of(Note).remove(looped);
    expect((await store.of(Note).page()).total).toBe(0);
  });

  it('sorts text without regard to case, decimals as numbers and blanks last', async () => {
    await add('b', { price: '10' });
    await add('C', { price: '-2', released: '2024-02-01' });
    await add('a', { price: '9.5', released: '2023-12-31' });

    expect(await names({ sort: 'name' })).toEqual(['a', 'b', 'C']);
    expect(await names({ sort: 'price', dir: 'desc' })).toEqual(['b', 'a', 'C']);
    expect(await names({ sort: 'released' })).toEqual(['a', 'C', 'b']);
    expect(await names({ sort: 'released', dir: 'desc' })).toEqual(['C', 'a', 'b']);
    expect(await products().page({ size: 2, page: 9 })).toMatchObject({
      page: 2,
      total: 3,
      items: [{ name: 'a' }],
    });
  });

  it('matches any of several values, blanks and empty lists', async () => {
    await add('a', { tags: ['new'], released: '2024-02-01', sku: 'AB-0001' });
    await add('b', { tags: ['sale'], released: '2023-02-01', sku: 'AB-0002' });
    await add('c');

    expect(await names({ anyOf: { sku: ['AB-0002', null] } })).toEqual(['b', 'c']);
    expect(await names({ anyOf: { tags: ['new', 'sale'] } })).toEqual(['a', 'b']);
    expect(await names({ anyOf: { tags: [null] } })).toEqual(['c']);
    expect(await names({ anyOf: { sku: [] } })).toEqual([]);
    expect(await names({ ranges: { released: { from: '2024-01-01', orBlank: true } } })).toEqual(['a', 'c']);
  });

  it('adds up all the matches, and loses no digit', async () => {
    const prices = ['99999999999999999.99', '99999999999999999.99', '-1000000000.07', '0.10'];
    for (const [index, price] of prices.entries()) await add(`P${index}`, { price, stock: 2_000_000_000 });
    await add('Left out', { price: '7', active: false });
    for (const stars of [0.1, 0.2]) await store.of(Note).add({ stars });
    const sumsOf = async (query: GridQuery<Product>) =>
      (await products().page({ ...query, size: 1, sums: ['price', 'stock'] })).sums;

    expect(await sumsOf({ filters: { active: true } })).toEqual({
      price: '199999999000000000.01',
      stock: '8000000000',
    });
    expect(await sumsOf({ q: 'P2 tools' })).toEqual({ price: '-1000000000.07', stock: '2000000000' });
    expect(await sumsOf({ q: 'none such' })).toEqual({ price: '0.00', stock: '0' });
    expect((await store.of(Note).page({ sums: ['stars'] })).sums).toEqual({ stars: '0.3' });
    await expect(products().page({ sums: ['name'] })).rejects.toThrow('Product.name is not a number');
  });

  it('searches for each word in any case, also in related names, and filters by value', async () => {
    const paint = await categories().add({ code: 'PNT', name: 'Paint' });
    await add('Émail 50%', { category: paint, price: '2.5' });
    await add('Saw 500');

    expect(await names({ q: 'éMAIL paint' })).toEqual(['Émail 50%']);
    expect(await names({ q: '50%' })).toEqual(['Émail 50%']);
    expect(await names({ q: 'paint', fields: ['name'] })).toEqual([]);
    expect(await names({ filters: { category: 'TOOL' } })).toEqual(['Saw 500']);
    expect(await names({ filters: { category: paint, price: '2.5' } })).toEqual(['Émail 50%']);
  });
}

/** For the databases, of which memory is the model. */
export function pagesAsInMemory(emptyStore: EmptyStore) {
  it('gives the same pages as memory does, for any query', async () => {
    const stores = [await emptyStore(), inMemoryRepository(Product)];
    for (const each of stores) {
      const products = factory(Product, {}, { store: each });
      await products.createMany(8);
      await products.createMany(4, { sku: null, released: null, checkedAt: null, price: (n) => `-${n}.50` });
    }
    const queries = fc.record(
      {
        page: fc.integer({ min: 1, max: 6 }),
        size: fc.integer({ min: 1, max: 7 }),
        sort: fc.constantFrom(
          'name',
          'price',
          'active',
          'status',
          'tags',
          'released',
          'checkedAt',
          'category',
        ),
        dir: fc.constantFrom('asc', 'desc'),
        q: fc.constantFrom('', 'AR', 'e 1', 'example', 'none such'),
        sums: fc.constant(['price', 'stock'] as const),
        anyOf: fc.constantFrom({}, { tags: ['sale', null] }, { status: ['draft', 'listed'], sku: [null] }),
        filters: fc.constantFrom({}, { active: true }, { sku: null }, { status: 'draft', tags: ['new'] }),
      },
      { requiredKeys: [] },
    );
    const sameEverywhere = fc.asyncProperty(queries, async (query) => {
      const pages = await Promise.all(stores.map((each) => each.of(Product).page(query)));
      const [stored, remembered] = pages.map((page) => ({
        ...page,
        items: page.items.map(({ name }) => name),
      }));
      expect(remembered).toEqual(stored);
    });
    await fc.assert(sameEverywhere, { seed: 6, numRuns: 80 });
  });
}
