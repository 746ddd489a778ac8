import { jest } from '@jest/globals';
import { Logger } from '@nestjs/common';
import { actAs, type GridQuery } from 'purlin';
import { userOf } from 'purlin/testing';
import { Company, Fair, Line, Order, Product, Review, Stand } from '../firm/models.js';
import { problemsOf, type EmptyStore, type TestStore } from '../stores.js';

export function accessContract(emptyStore: EmptyStore) {
  let store: TestStore;
  let north: Company, south: Company, saw: Product, axe: Product, review: Review;
  const [products, orders, fairs] = [() => store.of(Product), () => store.of(Order), () => store.of(Fair)];
  const as = <T>(role: string, company: unknown, work: () => Promise<T>) =>
    actAs({ user: { ...userOf({ roles: [role] }), company } as never }, work);
  const asClerk = <T>(work: () => Promise<T>) => as('clerk', north, work);
  const names = async (query: GridQuery<Product> = {}) =>
    (await products().page(query)).items.map(({ name }) => name);
  const refusalOf = (work: Promise<unknown>) =>
    work.then(
      () => 'allowed',
      (error) => `${error.getStatus()} ${error.message}`,
    );

  beforeEach(async () => {
    store = await emptyStore();
    for (const type of [Product, Review, Fair, Order]) store.of<object>(type);
    [north, south] = [
      await store.of(Company).add({ name: 'North' }),
      await store.of(Company).add({ name: 'South' }),
    ];
    review = await store.of(Review).add({ title: 'Sharp', body: 'SECRET' });
    const supply = { maker: 'Forge', contract: 'SECRET' };
    saw = await products().add({ company: north, name: 'Saw', cost: '9', remark: 'SECRET', supply, review });
    axe = await products().add({ company: south, name: 'Axe' });
  });
  afterEach(() => jest.restoreAllMocks());

  it('refuses each operation to those without its role, and all of them to a visitor', async () => {
    const right = '403 Your account does not have the right to';

    expect(await refusalOf(asClerk(() => products().remove(saw)))).toBe(`${right} delete products.`);
    expect(await refusalOf(asClerk(() => store.of(Review).page()))).toBe(`${right} see reviews.`);
    expect(await refusalOf(asClerk(() => store.of(Review).find(review.id)))).toBe(`${right} see reviews.`);
    expect(await refusalOf(asClerk(() => store.of(Review).add({ title: 'Mine' })))).toBe(
      `${right} add reviews.`,
    );
    expect(await refusalOf(actAs({ user: undefined }, () => products().update(saw, {})))).toMatch(right);
    expect(await refusalOf(as('Manager', north, () => products().remove(saw)))).toBe('allowed');
  });

  it('asks a rule only of those who may read', async () => {
    const fair = await fairs().add({ name: 'Spring' });
    expect(await refusalOf(as('Support', north, () => store.of(Stand).add({ fair })))).toMatch('403');
    expect(await refusalOf(asClerk(() => store.of(Stand).add({ fair })))).toBe('allowed');
  });

  it('gives the reason of a rule, which sees hidden fields; a rule that throws refuses', async () => {
    const logged = jest.spyOn(Logger.prototype, 'error').mockImplementation(() => {});
    const [locked, broken] = [
      await orders().add({ product: saw, locked: true }),
      await orders().add({ product: saw, code: 'BROKEN' }),
    ];
    const change = (order: Order) =>
      asClerk(async () => orders().update((await orders().find(order.id))!, { amount: 2 }));

    expect(await refusalOf(asClerk(() => orders().add({ product: saw, amount: 1001 })))).toBe(
      '403 That is over 1,000.',
    );
    const open = await orders().add({ product: saw });
    expect(await refusalOf(asClerk(() => orders().update(open, { amount: 1001 })))).toBe(
      '403 That would be over 1,000.',
    );
    expect(await refusalOf(change(locked))).toBe('403 It is locked.');
    expect(
      await refusalOf(asClerk(() => store.of(Line).add({ order: locked.id, product: saw } as never))),
    ).toBe('403 It is locked.');
    expect(await refusalOf(change(broken))).toMatch('403 Your account');
    expect(logged).toHaveBeenCalledWith(expect.stringContaining('@Access of Order failed'));
  });

  it('leaves hidden fields out of records, of their rows, and of what they refer to', async () => {
    const order = await orders().add({ product: saw, lines: [{ product: saw, margin: 4242 }] as Line[] });
    await fairs().add({ name: 'Spring', star: saw, products: [saw] });

    const seen = await asClerk(async () => [
      await products().page(),
      await orders().find(order.id),
      await fairs().page(),
      await products().update((await products().find(saw.id))!, { name: 'Bow saw' }),
    ]);

    expect(JSON.stringify(seen)).not.toMatch(/SECRET|4242|9\.00|locked/);
    expect(seen[3]).toMatchObject({ supply: { maker: 'Forge' }, review: { id: review.id, title: 'Sharp' } });
    expect(await as('Manager', north, () => products().find(saw.id))).toMatchObject({
      cost: '9.00',
      review: { body: 'SECRET' },
    });
  });

  it('neither searches, sorts nor filters by a hidden field', async () => {
    await products().add({ company: north, name: 'Zip', cost: '1' });

    await asClerk(async () => {
      expect(await names({ q: 'secret' })).toEqual([]);
      expect(await names({ q: 'secret', fields: ['remark', 'supply'] })).toEqual([]);
      expect(await names({ sort: 'cost' })).toEqual(['Saw', 'Zip']);
      expect(await refusalOf(names({ ranges: { cost: { from: '5' } } }))).toMatch('403');
      expect(await refusalOf(names({ filters: { 'supply.contract': 'SECRET' } }))).toMatch('403');
    });
    expect(await as('Manager', north, () => names({ sort: 'cost' }))).toEqual(['Zip', 'Saw']);
  });

  it("adds up and matches only the tenant's records, and no hidden field", async () => {
    await fairs().add({ name: 'Theirs', products: [axe] });
    await fairs().add({ name: 'Ours', products: [saw] });
    const fairsWith = async (...some: unknown[]) =>
      (await asClerk(() => fairs().page({ anyOf: { products: some } }))).items.map(({ name }) => name);

    expect((await asClerk(() => products().page({ sums: ['price'] }))).sums).toEqual({ price: '5.00' });
    expect(await refusalOf(asClerk(() => products().page({ sums: ['cost'] })))).toMatch('403');
    expect(await refusalOf(asClerk(() => products().page({ anyOf: { cost: [null] } })))).toMatch('403');
    expect([await fairsWith(axe.id, saw.id), await fairsWith(null)]).toEqual([['Ours'], ['Theirs']]);
  });

  it('never stores a value for a field that the actor may not write, and keeps what is there', async () => {
    const order = await orders().add({ product: saw, lines: [{ product: saw, margin: 7 }] as Line[] });

    await asClerk(async () => {
      const seen = (await products().find(saw.id))!;
      await actAs({ unrestricted: true }, () => products().update(saw, { remark: 'Changed meanwhile' }));
      await products().update(seen, { cost: '1', supply: { maker: 'Mill', contract: 'Mine' } });
      await products().add({ name: 'New', cost: '1' });
      expect(await refusalOf(products().add({ name: 'Dear', price: '6' }))).toMatch(
        '403 Your account does not have the right to change Price.',
      );
      const own = (await orders().find(order.id))!;
      await orders().update(own, {
        lines: [{ ...own.lines[0], margin: 1 }, { product: saw, margin: 1 } as Line],
      });
    });

    expect((await products().page({ filters: { company: north } })).items).toMatchObject([
      { cost: '9.00', remark: 'Changed meanwhile', supply: { maker: 'Mill', contract: 'SECRET' } },
      { name: 'New', cost: null, price: '5.00' },
    ]);
    expect((await orders().find(order.id))!.lines).toMatchObject([{ margin: 7 }, { margin: 0 }]);
  });

  it('keeps the hidden member of an embedded value that is emptied, and does not tell that it is there', async () => {
    const seen = await asClerk(async () => {
      await products().update((await products().find(saw.id))!, { supply: null });
      return products().find(saw.id);
    });

    expect(seen!.supply).toBeNull();
    expect((await products().find(saw.id))!.supply).toEqual({ maker: null, contract: 'SECRET' });
  });

  it('validates the whole record, and tells nothing of a hidden field that is at fault', async () => {
    const rename = (role: string) =>
      as(role, north, () => problemsOf(products().update(saw, { name: 'Bargain' })));

    expect(await rename('Clerk')).toEqual([
      { message: expect.stringContaining('a value that your account cannot see') },
    ]);
    expect(await rename('Manager')).toEqual([{ field: 'cost', message: 'A bargain costs 1.' }]);
  });

  it("keeps an actor to their tenant's records, also through references and of the tenants themselves", async () => {
    const theirs = await orders().add({ product: axe, lines: [{ product: axe }] as Line[] });

    await asClerk(async () => {
      expect(await products().page()).toMatchObject({ total: 1, items: [{ name: 'Saw' }] });
      expect([await products().find(axe.id), await orders().find(theirs.id)]).toEqual([null, null]);
      expect([(await orders().page()).total, (await store.of(Line).page()).total]).toEqual([0, 0]);
      expect((await store.of(Company).page()).items).toEqual([north]);
      expect(await refusalOf(products().update(axe, { name: 'Mine' }))).toMatch('404');
      expect(await refusalOf(orders().remove(theirs))).toMatch('404');
      expect(await refusalOf(store.of(Company).add({ name: 'East' }))).toMatch('403');
    });
  });

  it('takes the tenant from the user, else from an item; with neither there is nothing, but for who sees all', async () => {
    const chosen = (work: () => Promise<string[]>) => () =>
      actAs({ items: new Map([['company', `${south.id}`]]) }, work);

    expect(await as('Clerk', north.id, chosen(names))).toEqual(['Saw']);
    expect(await as('Clerk', null, chosen(names))).toEqual(['Axe']);
    for (const none of [null, undefined, '', 'north', [north.id]])
      expect(await as('Clerk', none, names)).toEqual([]);
    expect(
      await refusalOf(as('Clerk', null, () => products().add({ name: 'Lost', company: north }))),
    ).toMatch('403');
    expect(await as('Support', north, names)).toEqual(['Saw', 'Axe']);
    expect(await as('Support', north, chosen(names))).toEqual(['Axe']);
    expect((await as('Admin', null, () => store.of(Company).page())).total).toBe(2);
    expect((await as('Admin', null, () => orders().page())).total).toBe(0);
  });

  it("gives a new record the actor's tenant, and moves none to another", async () => {
    const added = await asClerk(async () =>
      products().update(await products().add({ name: 'Rasp', company: south }), { company: south }),
    );

    expect(added.company).toEqual(north);
    expect(await as('Support', null, () => products().add({ name: 'Adze', company: south }))).toMatchObject({
      company: south,
    });
    expect(await refusalOf(as('Support', null, () => products().add({ name: 'Awl' })))).toBe(
      '403 A new product needs a company, and your account has none.',
    );
  });

  it("takes a reference to another tenant's record for one to nothing, whoever writes it", async () => {
    const gone = { message: 'That product no longer exists. Choose another.' };
    const mixed = { product: saw, lines: [{ product: saw }, { product: axe }] as Line[] };

    for (const product of [axe, 99] as Product[])
      expect(await asClerk(() => problemsOf(orders().add({ product })))).toEqual([
        { field: 'product', ...gone },
      ]);
    expect(await asClerk(() => problemsOf(fairs().add({ name: 'May', products: [axe] })))).toEqual([
      { field: 'products', ...gone },
    ]);
    expect(await problemsOf(orders().add(mixed))).toEqual([{ field: 'lines[1].product', ...gone }]);
  });

  it("shows nothing of another tenant's through a shared record, and keeps those links", async () => {
    const fair = await fairs().add({ name: 'Spring', star: axe, products: [saw, axe] });

    await asClerk(async () => {
      const seen = (await fairs().find(fair.id))!;
      expect(JSON.stringify(seen)).not.toContain('Axe');
      expect((await fairs().page({ q: 'axe' })).total).toBe(0);
      expect((await fairs().page({ filters: { products: axe.id } })).total).toBe(0);
      expect((await fairs().page({ filters: { products: saw.id } })).total).toBe(1);
      await fairs().update(seen, { name: 'Summer', products: [] });
    });

    expect(await fairs().find(fair.id)).toMatchObject({
      name: 'Summer',
      star: { name: 'Axe' },
      products: [{ name: 'Axe' }],
    });
  });

  it('keeps a value unique within each tenant', async () => {
    await orders().add({ product: axe, code: 'A1' });

    await asClerk(async () => {
      expect(await problemsOf(products().add({ name: 'Axe' }))).toBe('no refusal');
      expect(await problemsOf(products().add({ name: 'Saw' }))).toEqual([
        { field: 'name', message: 'Another product already has this name.' },
      ]);
      const outcomes = await Promise.all(
        [1, 2, 3].map(() => problemsOf(orders().add({ product: saw, code: 'A1' }))),
      );
      expect(outcomes.filter((outcome) => outcome !== 'no refusal')).toMatchObject([
        [{ field: 'code' }],
        [{ field: 'code' }],
      ]);
    });
  });

  it('counts and names what blocks a delete only within the tenant', async () => {
    await products().update(axe, { review });
    const refusal = () => as('Manager', north, () => problemsOf(store.of(Review).remove(review)));

    expect(await refusal()).toEqual([
      { message: 'This review cannot be deleted while 1 product uses it: Saw.' },
    ]);
    await products().remove(saw);
    expect(await refusal()).toEqual([
      { message: 'This review cannot be deleted while records that you cannot see use it.' },
    ]);
  });
}
