import { actAs, summarize, TypeOrmRepository, type Scope } from 'purlin';
import { userOf } from 'purlin/testing';
import { openBooks, refusalOf } from '../books/books.js';
import { Company, Fair, Line, Order, Product, Review } from '../firm/models.js';
import type { EmptyStore } from '../stores.js';

export function summaryRelationsContract(emptyStore: EmptyStore) {
  it('multiplies no total by rows or children, and leaves out what is archived', async () => {
    const { invoices, payments, customers, lines, draft, north, south, nail, saw } =
      await openBooks(emptyStore);
    const first = await draft({
      lines: [{ product: saw }, { product: saw }, { product: nail, quantity: 10 }],
    });
    await draft({ issued: '2026-05-31' });
    await draft({ customer: south, lines: [] });
    for (const amount of ['1.10', '2.20']) await payments.add({ invoice: first, amount });
    await payments.remove(await payments.add({ invoice: first, amount: '99' }));
    await customers.remove((await customers.find(south.id))!);

    const byCustomer = await summarize(invoices, {
      by: ['customer'],
      figures: {
        invoices: 'count',
        total: { sum: 'total' },
        lines: { count: 'lines' },
        mean: { average: 'lines.amount' },
        paid: { sum: 'payments.amount' },
      },
    });
    const byProduct = await summarize(invoices, {
      by: ['lines.product', 'issued:month'],
      figures: { sold: { sum: 'lines.amount' } },
    });
    const ofRows = await summarize(lines, {
      by: ['product', 'invoice.issued:month'],
      figures: { sold: { sum: 'amount' } },
    });

    expect(byCustomer.rows).toEqual([
      {
        customer: { key: north.id, name: 'North' },
        invoices: 2,
        total: '63.32',
        lines: 4,
        mean: '15.83',
        paid: '3.30',
      },
      {
        customer: { key: south.id, name: 'South' },
        invoices: 1,
        total: '0.00',
        lines: 0,
        mean: null,
        paid: '0.00',
      },
    ]);
    expect(byProduct.rows.map((row) => [row['lines.product']?.name, row['issued:month'], row.sold])).toEqual([
      ['Nail', '2026-03', '3.35'],
      ['Saw', '2026-03', '39.98'],
      ['Saw', '2026-05', '19.99'],
    ]);
    expect(ofRows.rows.map(Object.values)).toEqual(byProduct.rows.map(Object.values));
    const count = { figures: { records: 'count' } } as const;
    expect((await summarize(payments, count)).total.records).toBe(2);
    expect((await summarize(payments, { ...count, archived: 'only' })).total.records).toBe(1);
    await expect(
      summarize(invoices, { by: ['lines.product'], figures: { total: { sum: 'total' } } }),
    ).rejects.toThrow('once for each of its lines');
    await expect(
      summarize(invoices, { figures: { owed: { sum: 'customer.owed' as never } } }),
    ).rejects.toThrow('several records may share');
  });
}

export function summaryRightsContract(emptyStore: EmptyStore) {
  const count = { figures: { records: 'count' } } as const;

  async function openFirm() {
    const store = await emptyStore();
    const [products, orders, fairs, lines] = [
      store.of(Product),
      store.of(Order),
      store.of(Fair),
      store.of(Line),
    ];
    const [north, south] = [
      await store.of(Company).add({ name: 'North' }),
      await store.of(Company).add({ name: 'South' }),
    ];
    const review = await store.of(Review).add({ title: 'Sharp', body: 'SECRET' });
    const saw = await products.add({ company: north, name: 'Saw', cost: '9', review });
    const axe = await products.add({ company: south, name: 'Axe', supply: { maker: 'SECRET' } });
    for (const [product, owner] of [
      [saw, 'me'],
      [saw, 'you'],
      [axe, 'me'],
    ] as const)
      await orders.add({ product, owner, lines: [{ product, margin: 3 }] as never });
    await fairs.add({ name: 'Spring', star: axe });
    const as = <T>(role: string, work: () => Promise<T>) =>
      actAs({ user: { ...userOf({ roles: [role] }), name: 'me', company: north } as never }, work);
    return { store, products, orders, fairs, lines, review, axe, as };
  }

  it("has only the tenant's records, and of a related record only what the actor may see", async () => {
    const { products, orders, fairs, lines, review, axe, as } = await openFirm();

    await as('Clerk', async () => {
      expect((await summarize(orders, count)).total.records).toBe(2);
      expect((await summarize(lines, count)).total.records).toBe(2);
      expect((await summarize(products, { ...count, by: ['review'] })).rows).toEqual([
        { review: { key: review.id, name: 'Sharp' }, records: 1 },
      ]);
      expect((await summarize(fairs, { ...count, by: ['star', 'star.supply.maker'] })).rows).toEqual([
        { star: { key: axe.id, name: `Product #${axe.id}` }, 'star.supply.maker': null, records: 1 },
      ]);
    });
  });

  it('refuses whatever is hidden, in a group, a figure or a condition', async () => {
    const { store, products, orders, as } = await openFirm();
    const attempts: (() => Promise<unknown>)[] = [
      () => summarize(store.of(Review), count),
      () => summarize(products, { ...count, by: ['remark'] }),
      () => summarize(products, { ...count, by: ['supply.contract'] }),
      () => summarize(products, { ...count, by: ['review.body'] }),
      () => summarize(products, { ...count, filters: { cost: '9' } }),
      () => summarize(products, { figures: { cost: { max: 'cost' } } }),
      () => summarize(orders, { ...count, by: ['product.cost'] }),
      () => summarize(orders, { figures: { margin: { sum: 'lines.margin' } } }),
    ];

    for (const attempt of attempts) {
      expect(await refusalOf(as('Clerk', attempt))).toMatch('403');
      expect(await refusalOf(as('Manager', attempt))).toBe('allowed');
    }
  });
}

export function summaryScopesContract(emptyStore: EmptyStore) {
  it("keeps to a scope: that of the records, of their rows' owner, and of what they refer to", async () => {
    const store = await emptyStore();
    const scoped = <T extends object>(type: new () => T, scope: Scope<T>) =>
      new (class extends TypeOrmRepository<T> {
        protected override scope = () => scope;
      })(store.dataSource!, type);
    const company = await store.of(Company).add({ name: 'North' });
    for (const [name, owner] of [
      ['Saw', 'me'],
      ['Axe', 'me'],
      ['Awl', 'you'],
    ]) {
      const product = await store.of(Product).add({ company, name });
      await store.of(Order).add({ product, owner, lines: [{ product }] as never });
    }
    const [orders, figures] = [scoped(Order, { owner: 'me' }), { records: 'count' } as const];
    scoped(Product, { name: ['Saw', 'Awl'] });

    await actAs({ user: { ...userOf({ roles: ['Clerk'] }), company } as never }, async () => {
      expect((await summarize(orders, { by: ['product.name'], figures })).rows).toEqual([
        { 'product.name': 'Saw', records: 1 },
        { 'product.name': null, records: 1 },
      ]);
      expect((await summarize(store.of(Line), { figures })).total.records).toBe(2);
    });
  });
}
