// Summaries of random rows, beside plain arithmetic in whole numbers and the periods that Intl gives.
import fc from 'fast-check';
import { actAs, CrudRepository, summarize, type GridQuery, type Page } from 'purlin';
import { Locale } from '../../../src/locale/locale.js';
import { filledSubtotals } from '../../../src/records/summaries/shown.js';
import { currentRequest } from '../../../src/support/current-request.js';
import { DEFAULT_LIMITS } from '../../../src/support/default-limits.js';
import { readProperty } from '../../../src/support/types.js';
import { Audit, Category, Product, Specimen, Stock, Tag } from '../../data/app/models.js';
import type { EmptyStore, TestStore } from '../stores.js';

const seed = Number(process.env.PURLIN_TEST_SEED ?? 1);

const magnitude = (value: bigint) => (value < 0n ? -value : value);
const unitsOf = (text: string) => BigInt(text.replace('.', ''));
const spelled = (units: bigint, scale: number) => {
  const digits = String(magnitude(units)).padStart(scale + 1, '0');
  return `${units < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
};
const added = (values: bigint[]) => values.reduce((total, value) => total + value, 0n);
const averaged = (values: bigint[], scale: number) => {
  const [total, count] = [added(values), BigInt(values.length)];
  return count
    ? spelled(((2n * magnitude(total) + count) / (2n * count)) * (total < 0n ? -1n : 1n), scale)
    : null;
};
const ascending = <T>(values: T[]) =>
  values.toSorted((one, other) => (one < other ? -1 : Number(one > other)));

/** Where clocks change, and where months and years end, in one zone or another. */
const MOMENTS = [
  '2025-12-31T23:00Z',
  '2026-03-29T01:00Z',
  '2026-03-31T18:15Z',
  '2026-04-04T15:00Z',
  '2026-09-06T04:00Z',
  '2026-10-31T23:00Z',
];
const orBlank = <T>(values: fc.Arbitrary<T>) => fc.option(values, { freq: 5 });
const instant = fc
  .tuple(fc.constantFrom(...MOMENTS), fc.integer({ min: -56, max: 56 }), fc.constantFrom(-1, 0))
  .map(([moment, quarters, early]) => new Date(Date.parse(moment) + quarters * 900_000 + early));
const specimen = fc.record({
  text: orBlank(fc.constantFrom('ash', 'Ash', 'élm', 'fir')),
  whole: orBlank(fc.maxSafeInteger()),
  ratio: orBlank(fc.integer({ min: -99, max: 99 }).map((quarters) => quarters / 4)),
  amount: orBlank(fc.bigInt({ min: -(10n ** 29n), max: 10n ** 29n }).map((units) => spelled(units, 4))),
  maybe: orBlank(fc.boolean()),
  size: orBlank(fc.constantFrom('small', 'large')),
  day: orBlank(instant.map((time) => time.toISOString().slice(0, 10))),
  at: orBlank(instant),
  place: orBlank(fc.constantFrom({ city: 'Ely' }, { city: 'Rye' })),
  category: orBlank(fc.constantFrom('a', 'b', 'c')),
});

const figures = {
  records: 'count',
  sum: { sum: 'amount' },
  mean: { average: 'amount' },
  least: { min: 'amount' },
  most: { max: 'amount' },
  wholes: { sum: 'whole' },
  meanWhole: { average: 'whole' },
  ratios: { sum: 'ratio' },
  first: { min: 'day' },
  last: { max: 'at' },
} as const;

function plainFigures(records: Specimen[]) {
  const all = <K extends keyof Specimen>(name: K) =>
    records.flatMap((record): unknown => record[name] ?? []) as NonNullable<Specimen[K]>[];
  const [amounts, wholes] = [ascending(all('amount').map(unitsOf)), all('whole').map(BigInt)];
  return {
    records: records.length,
    sum: spelled(added(amounts), 4),
    mean: averaged(amounts, 4),
    least: amounts.length ? spelled(amounts[0], 4) : null,
    most: amounts.length ? spelled(amounts.at(-1)!, 4) : null,
    wholes: String(added(wholes)),
    meanWhole: averaged(
      wholes.map((whole) => whole * 100n),
      2,
    ),
    ratios: String(all('ratio').reduce((total, ratio) => total + ratio, 0)),
    first: ascending(all('day'))[0] ?? null,
    last: ascending(all('at')).at(-1) ?? null,
  };
}

function plainPeriod(time: string | Date, unit: string, { tag, timeZone }: Locale) {
  const day = typeof time === 'string' ? time : time.toLocaleDateString('sv', { timeZone });
  const back = (new Date(day).getUTCDay() + (tag === 'en-US' ? 0 : 6)) % 7;
  return {
    day,
    week: new Date(Date.parse(day) - back * 86_400_000).toISOString().slice(0, 10),
    month: day.slice(0, 7),
    quarter: `${day.slice(0, 4)}-Q${Math.ceil(Number(day.slice(5, 7)) / 3)}`,
    year: day.slice(0, 4),
  }[unit];
}

function plainRows(records: Specimen[], by: readonly string[], locale: Locale) {
  const valueOf = (record: Specimen, name: string) => {
    const [path, unit] = name.split(':');
    if (path === 'category.parent')
      return ['b', 'c'].includes(record.category?.code ?? '') ? { key: 'a', name: 'Zinc' } : null;
    const value = readProperty(record, path) ?? null;
    if (value instanceof Category) return { key: value.code, name: value.name };
    return unit && value ? plainPeriod(value as string | Date, unit, locale) : value;
  };
  const groups = new Map<string, Specimen[]>();
  for (const record of records) {
    const id = JSON.stringify(Object.fromEntries(by.map((name) => [name, valueOf(record, name)])));
    groups.set(id, [...(groups.get(id) ?? []), record]);
  }
  return [...groups].map(([id, members]) => ({ ...JSON.parse(id), ...plainFigures(members) }));
}

const inAnyOrder = (rows: object[]) => rows.map((row) => JSON.stringify(row)).sort();

const withMostGroups = <T>(groups: number, work: () => Promise<T>) =>
  actAs({}, () =>
    currentRequest.run({ ...currentRequest.getStore()!, limits: { ...DEFAULT_LIMITS, groups } }, work),
  );

/** With `page` in place of the repository's own, as an app's subclass has. */
function overriding<T extends object>(
  repository: CrudRepository<T>,
  page: CrudRepository<T>['page'],
): CrudRepository<T> {
  return Object.assign(Object.create(repository), { page });
}

export function summariesContract(emptyStore: EmptyStore) {
  let store: TestStore;
  let records: Specimen[];
  const specimens = () => store.of(Specimen);
  const utc = new Locale();

  beforeAll(async () => {
    store = await emptyStore();
    await store.of(Category).add({ code: 'a', name: 'Zinc' });
    for (const [code, name] of [
      ['b', 'Étain'],
      ['c', 'brass'],
    ])
      await store.of(Category).add({ code, name, parent: 'a' as never });
    await store.unitOfWork.run(async () => {
      for (const values of fc.sample(specimen, { seed, numRuns: 80, unbiased: true }))
        await specimens().add(values as never);
    });
    records = (await specimens().page({ size: 100 })).items;
  });
  beforeEach(() => void store.provide(Locale, utc));

  it.each([
    [['category', 'size']],
    [['text', 'maybe']],
    [['place.city', 'category.name', 'category.parent']],
    [['amount']],
    [['day', 'ratio']],
  ] as const)('agrees with plain arithmetic by %j, in subtotals and the total too', async (by) => {
    const summary = await summarize(specimens(), { by, figures });

    expect(inAnyOrder(summary.rows)).toEqual(inAnyOrder(plainRows(records, by, utc)));
    expect(inAnyOrder(summary.subtotals(by[0]))).toEqual(inAnyOrder(plainRows(records, [by[0]], utc)));
    expect(summary.total).toEqual(plainFigures(records));
  });

  it.each([
    ['en-US', 'UTC'],
    ['de', 'Europe/Berlin'],
    ['en-GB', 'Asia/Kathmandu'],
    ['en-GB', 'Australia/Lord_Howe'],
    ['en-US', 'America/Santiago'],
  ])('has the periods of %s in %s', async (tag, timeZone) => {
    const locale = new Locale(tag, timeZone);
    store.provide(Locale, locale);
    for (const unit of ['day', 'week', 'month', 'quarter', 'year'] as const) {
      const by = [`at:${unit}`, `day:${unit}`] as const;
      const { rows } = await summarize(specimens(), { by, figures });
      expect(inAnyOrder(rows)).toEqual(inAnyOrder(plainRows(records, by, locale)));
    }
  });

  it("takes a list's conditions, and gives zeros and blanks for no records", async () => {
    const query = { q: 'tain', anyOf: { size: ['small', null] }, ranges: { day: { from: '2026-01-02' } } };
    const { items } = await specimens().page({ ...query, size: 100 });

    expect(items.length).toBeGreaterThan(1);
    expect((await summarize(specimens(), { ...query, figures })).total).toEqual(plainFigures(items));
    const none = await summarize(specimens(), { q: 'no such', by: ['at:month'], figures });
    expect([none.rows, none.total]).toEqual([[], plainFigures([])]);
  });

  it('keeps a list to a group that lies behind a reference', async () => {
    const [from, to] = [new Date('2026-01-01'), new Date('2026-06-30')];
    const groups = [
      { path: 'category.parent', value: null },
      { path: 'at', range: { from, to } },
    ];
    const expected = records.filter(
      ({ category, at }) => (category?.code ?? 'a') === 'a' && at && at >= from && at <= to,
    );

    const { items } = await specimens().page({ groups: groups as never, size: 100 });

    expect(expected.length).toBeGreaterThan(1);
    expect(items).toEqual(expected);
  });

  it('orders names as lists do, choices as declared, and blanks last', async () => {
    const count = { figures: { records: 'count' } } as const;
    const names = (await summarize(specimens(), { ...count, by: ['category'] })).rows.map(
      ({ category }) => category?.name,
    );
    const sizes = (await summarize(specimens(), { ...count, by: ['size'], orderBy: '-size' })).rows.map(
      ({ size }) => size,
    );

    expect(names).toEqual(['brass', 'Étain', 'Zinc', undefined]);
    expect(sizes).toEqual(['large', 'small', null]);
  });

  it('fills in the periods that have no records, in the order of time', async () => {
    const ranges = { day: { from: '2026-02-15', to: '2026-06-01' } };
    const summary = await summarize(specimens(), {
      ranges,
      by: ['size', 'day:month'],
      figures,
      orderBy: '-records',
    });
    const inMonth = (month: string) => records.filter(({ day }) => day?.startsWith(month));

    expect(filledSubtotals(summary as never, summary.origin.plan.groupings[1])).toEqual(
      ['02', '03', '04', '05', '06'].map((month) => ({
        'day:month': `2026-${month}`,
        ...plainFigures(inMonth(`2026-${month}`)),
      })),
    );
  });

  it('refuses too many groups, but finds the top few among any number', async () => {
    const query = { by: ['id'], figures } as const;
    const top = await withMostGroups(10, () =>
      summarize(specimens(), { ...query, orderBy: '-sum', limit: 3 }),
    );

    expect(top.rows.map(({ sum }) => unitsOf(sum))).toEqual(
      ascending(records.map(({ amount }) => unitsOf(amount ?? '0')))
        .reverse()
        .slice(0, 3),
    );
    expect(top.total).toEqual(plainFigures(records));
    await expect(withMostGroups(10, () => summarize(specimens(), query))).rejects.toThrow(
      'at most 10 groups (limits.groups)',
    );
  });

  it('keeps to what an override of page() lists, and works on a repository written by hand', async () => {
    const [plain, isSmall] = [specimens(), ({ size }: Specimen) => size === 'small'];
    const narrowing = overriding(plain, (query) =>
      plain.page({ ...query, filters: { ...query?.filters, size: 'small' } }),
    );
    const dropping = overriding(plain, async (query) => {
      const page = await plain.page({ ...query, size: 30 });
      return { ...page, items: page.items.filter(isSmall), total: page.items.filter(isSmall).length };
    });
    const small = records.filter(isSmall);
    const byHand = {
      type: Specimen,
      page: async (query: GridQuery<Specimen> = {}): Promise<Page<Specimen>> => {
        const { page = 1 } = query;
        return {
          type: Specimen,
          items: small.slice(7 * page - 7, 7 * page),
          total: small.length,
          page,
          size: 7,
          query,
        };
      },
    } as CrudRepository<Specimen>;
    const by = ['category', 'at:month'] as const;

    for (const repository of [narrowing, dropping, byHand])
      expect(inAnyOrder((await summarize(repository, { by, figures })).rows)).toEqual(
        inAnyOrder(plainRows(small, by, utc)),
      );
  });

  it('counts a record once under a filter through a many-to-many, and groups by a key of several parts', async () => {
    const tags = [await store.of(Tag).add({ name: 'red' }), await store.of(Tag).add({ name: 'new' })];
    const product = await store.of(Product).add({ name: 'Saw', price: '0.10', tags });
    await store.of(Product).add({ name: 'Axe', price: '0.20', tags });
    const stock = await store.of(Stock).add({ product, shelf: 'A,1', count: 2 });
    await store.of(Audit).add({ stock, marks: tags.map((tag) => ({ tag, score: 3 })) as never });

    const tagged = await summarize(store.of(Product), {
      anyOf: { tags },
      figures: { sum: { sum: 'price' } },
    });
    const audits = await summarize(store.of(Audit), {
      by: ['stock', 'stock.product'],
      figures: { score: { sum: 'marks.score' } },
    });

    expect(tagged.total.sum).toBe('0.30');
    expect(audits.rows).toEqual([
      {
        stock: { key: `${product.id},A~c1`, name: 'Saw, A,1' },
        'stock.product': { key: product.id, name: 'Saw' },
        score: '6',
      },
    ]);
  });

  it('groups by day the first and the last that a date can be', async () => {
    store.provide(Locale, new Locale('en-GB', 'Pacific/Apia'));
    const times = [
      ['0001-01-01', '1890-01-01T11:26:56Z'],
      ['9999-12-31', '2011-12-30T10:00Z'],
    ];
    for (const [day, at] of times) await specimens().add({ text: 'far', day, at: new Date(at) });
    const by = ['day:day', 'at:day'] as const;

    const { rows } = await summarize(specimens(), {
      filters: { text: 'far' },
      by,
      figures: { records: 'count' },
    });

    expect(rows.map((row) => by.map((name) => row[name]))).toEqual([
      ['0001-01-01', '1890-01-02'],
      ['9999-12-31', '2011-12-31'],
    ]);
  });

  it('says what is wrong with a query that no compiler has seen', async () => {
    const refusals: [query: object, message: string][] = [
      [{ by: ['colour'] }, 'has no field "colour"'],
      [{ by: ['day:decade'] }, 'The periods are: day, week'],
      [{ by: ['text:month'] }, 'Only dates and times'],
      [{ by: ['at'] }, 'Add a period, as in "at:day"'],
      [{ by: ['colours'] }, 'one short value'],
      [{ by: ['place'] }, 'such as "place.city"'],
      [{ by: ['code'] }, 'Specimen.code is secret'],
      [{ by: ['secret'] }, 'Specimen.secret is secret'],
      [{ by: ['category.products.name'] }, 'cannot follow "category.products.name"'],
      [{ figures: { sum: { sum: 'text' } } }, 'Specimen.text is not a number'],
      [{ figures: { mid: { median: 'whole' } } }, 'one of: count, sum'],
      [{ orderBy: '-sum' }, 'cannot be ordered by "sum"'],
      [{ limit: 0 }, 'a whole number from 1'],
    ];
    for (const [query, message] of refusals)
      await expect(summarize(specimens(), { figures: { records: 'count' }, ...query })).rejects.toThrow(
        message,
      );
  });
}
