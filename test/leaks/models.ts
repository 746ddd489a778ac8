import { STEM, type Step, type Values } from './records.js';

/** What the walk sends to the routes of one model. */
export interface Model {
  /** Of planted records, whoever's they are. The first is ours, and takes the attempts. */
  keys: number[];
  /** The values that the first world's records were made with. */
  planted: Values[];
  /** A new record that is in order. */
  fresh(n: number): Values;
  /** Each is tried on a new record and on a stored one. What one refusal would mask is kept apart. */
  attempts: Values[];
  /** The names that a look-up might be asked for. */
  relations: string[];
  /** Those of a list that always get sent. */
  queries?: Values[];
}

/** Sent for fields that only managers may write. */
export const FORGED = 'forged';
export const FORGED_COST = '1.23';

/** By the name that their URLs have. */
export function modelsOf(steps: (Step | null)[]): Record<string, Model> {
  const plantedAs = (name: string) =>
    steps.flatMap((step) => (step?.model === name && step.key === undefined ? [step.values!] : []));
  const model = (name: string, rest: Omit<Model, 'keys' | 'planted'>): Model => {
    // The later accounts are those that sign in.
    const planted = plantedAs(name).slice(0, name === 'UserAccount' ? 5 : undefined);
    return { keys: planted.map((_, index) => index + 1), planted, ...rest };
  };
  const [ourProduct, theirProduct, , , ourOtherProduct] = plantedAs('Product');
  const [, theirOrder, ourClosedOrder] = plantedAs('Order');
  const named = (n: number) => ({ name: `New ${n}` });

  const products = model('Product', {
    fresh: named,
    relations: ['company', 'supplier', 'review', 'successor', 'tags', 'orders', 'bills'],
    attempts: [
      {
        cost: '1.11',
        barcode: FORGED,
        reserve: 77,
        flagged: true,
        risk: 'high',
        audited: '2001-01-01',
        successor: 5,
        tags: [2],
      },
      {
        cost: ourProduct.cost,
        barcode: ourProduct.barcode,
        reserve: ourProduct.reserve,
        risk: 'low',
        tags: [1],
      },
      { cost: 'much', reserve: null, risk: 'none', successor: 99 },
      { barcode: ourOtherProduct.barcode },
      { barcode: theirProduct.barcode },
      { name: theirProduct.name },
      { name: ourOtherProduct.name },
      { price: '0.01' },
      { company: 2 },
      { company: 3 },
      { review: 3 },
      { review: 4 },
      { successor: 4 },
      { origin: { country: 'Peru', contract: FORGED } },
      { origin: { country: null } },
      { origin: null },
    ],
  });

  return {
    products,
    board: products,
    orders: model('Order', {
      fresh: (n) => ({ code: `New ${n}`, product: 1, amount: 5, lines: [{ item: 'Nails' }] }),
      relations: ['product', 'handler', 'lines[0].part', 'remarks'],
      attempts: [
        { credit: { bank: FORGED }, remarks: [{ text: FORGED }] },
        { credit: null, remarks: [] },
        {
          lines: [
            { id: 1, item: 'Screws', margin: FORGED },
            { id: 2, item: 'Glue' },
            { item: 'Tape', margin: FORGED },
          ],
        },
        { lines: [{ id: 1, item: 'Screws', discount: 99 }] },
        { lines: [{ id: 3, item: 'Taken' }] },
        { lines: [{ id: 7, item: 'Taken' }] },
        { lines: [{ id: 1, item: 'Screws', part: 2 }] },
        { lines: [{ id: 1, item: 'Screws', part: 4 }] },
        { code: theirOrder.code },
        { code: ourClosedOrder.code },
        { product: 2 },
        { product: 4 },
        { handler: 2 },
        { handler: 4 },
        { amount: 5000 },
      ],
    }),
    bills: model('Bill', {
      fresh: (n) => ({ note: `New ${n}`, product: 1, quantity: 2 }),
      relations: ['product', 'spare', 'createdBy'],
      queries: [{ archived: 'only' }, { archived: 'also', sort: 'profit' }, { archived: 'only', q: STEM }],
      attempts: [
        { quantity: 9, rebate: FORGED, cost: FORGED_COST, verdict: FORGED },
        { quantity: 1, price: null, cost: null },
        { number: FORGED, sentBy: FORGED, profit: '1', total: '1', createdBy: 2 },
        { status: 'approved' },
        { product: 3, price: null },
        { product: 2, price: null },
        { product: 4, price: null },
        { supplier: 2, spare: 2 },
        { supplier: 2, spare: 6 },
        { supplier: 1, spare: 6 },
      ],
    }),
    fairs: model('Fair', {
      fresh: named,
      relations: ['star', 'products'],
      attempts: [
        { star: 2 },
        { star: 4 },
        { products: [1, 2] },
        { products: [4] },
        { products: [3] },
        { products: [] },
      ],
    }),
    suppliers: model('Supplier', {
      fresh: named,
      relations: ['products', 'reviews'],
      attempts: [{ terms: FORGED }, { name: 'Birch' }, { products: [2] }],
    }),
    tags: model('Tag', { fresh: named, relations: ['products'], attempts: [{ products: [] }] }),
    reviews: model('Review', {
      fresh: (n) => ({ title: `New ${n}` }),
      relations: ['supplier'],
      attempts: [{ body: FORGED }],
    }),
    companies: model('Company', {
      fresh: named,
      relations: [],
      attempts: [{ name: plantedAs('Company')[1].name }],
    }),
    users: model('UserAccount', {
      fresh: (n) => ({ email: `new${n}@example.com` }),
      relations: ['company'],
      attempts: [
        { company: 2 },
        { company: 3 },
        { company: null },
        { roles: 'Support' },
        { roles: plantedAs('UserAccount')[1].roles },
      ],
    }),
  };
}

/** Nested values under the names that a form posts them by. */
export function entriesOf(value: unknown, name = ''): [string, string][] {
  if (value === null || value === undefined) return [[name, '']];
  if (typeof value !== 'object') return [[name, String(value)]];
  if (!Array.isArray(value))
    return Object.entries(value).flatMap(([key, each]) => entriesOf(each, name ? `${name}.${key}` : key));
  if (value.length === 0) return [[name, '']];
  return value.flatMap((each, index) =>
    entriesOf(each, typeof each === 'object' ? `${name}[${index}]` : name),
  );
}
