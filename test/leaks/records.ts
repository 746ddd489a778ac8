import { OVERSEER, PASSWORD, RIVAL, VIEWERS, type Viewer } from './viewers.js';

export type Values = Record<string, unknown>;

/** With no key, it adds a record; with no values, it removes or archives one. */
export interface Step {
  model: string;
  key?: number;
  values?: Values;
  transition?: string;
  by?: Values;
}

/** A text that the viewer may not see: its world, a number that sorts the other way in each, and what it is. */
export const MARKER = /hush[ab]\d{3}([a-z]+)/gi;
/** Starts every marker of the first world, whose values the walk guesses at, and none of the second. */
export const STEM = 'husha';

/**
 * What one of the two worlds holds. Both use up the same keys, and differ only in what the viewer may not see.
 * A step that one of them leaves out is null there, so that the others happen at the same moments.
 */
export function stepsFor({ unseen, account }: Viewer, world: 0 | 1): (Step | null)[] {
  const { managers, ours, theirs, accounts } = unseen;
  const steps: (Step | null)[] = [];
  let count = 100;
  const either = <T>(isUnseen: boolean | undefined, first: T, second: T) =>
    isUnseen && world ? second : first;
  const text = (isUnseen: boolean | undefined, what: string) => {
    count++;
    return isUnseen ? either(true, `husha${count}${what}`, `hushb${1000 - count}${what}`) : `${what}${count}`;
  };
  const add = (model: string, values: Values) => steps.push({ model, values });
  const change = (model: string, key: number, values: Values, by?: Values) =>
    steps.push({ model, key, values, by });
  const onlyInSecond = (isUnseen: boolean | undefined, model: string, key: number) =>
    steps.push(isUnseen && world === 0 ? { model, key } : null);

  add('Company', { name: 'Our company' });
  add('Company', { name: text(accounts, 'company') });
  add('Company', { name: text(accounts, 'company') });

  const stranger = `${text(accounts, 'email')}@example.com`;
  add('UserAccount', { email: 'colleague@example.com', roles: 'Clerk', company: 1 });
  add('UserAccount', { email: stranger, roles: text(accounts, 'role'), company: 2 });
  add('UserAccount', { email: 'leaver@example.com', company: 1 });
  add('UserAccount', { email: `${text(accounts, 'email')}@example.com`, roles: 'Admin, Clerk', company: 3 });
  add('UserAccount', { email: `${text(accounts, 'email')}@example.com`, roles: 'Support' });
  add('UserAccount', { email: RIVAL, password: PASSWORD, roles: account?.roles, company: 2 });
  for (const each of [...VIEWERS, OVERSEER])
    if (each.account) add('UserAccount', { ...each.account, password: PASSWORD });

  // The first serves both tenants, the second only theirs, the third has a review, and nothing uses the fourth.
  for (const name of ['Alder', 'Birch', 'Cedar', 'Damson'])
    add('Supplier', { name, terms: text(managers, 'terms') });
  for (const name of ['Red', 'Green', 'Blue']) add('Tag', { name });

  // A reference shows its record's name, so the first two titles are as open as the products that refer to them.
  add('Review', { title: text(ours, 'title'), body: text(managers, 'body') });
  add('Review', { title: text(managers && theirs, 'title'), body: text(managers, 'body') });
  add('Review', { title: text(managers, 'title'), body: text(managers, 'body'), supplier: 3 });
  add('Review', { title: text(managers, 'title') });

  const product = (company: number, values: Values) => {
    const isForeign = company === 1 ? ours : theirs;
    const isHidden = managers || isForeign;
    add('Product', {
      company,
      name: text(isForeign, 'product'),
      price: either(isForeign, '12.00', '34.00'),
      cost: either(isHidden, `${7000 + count}.25`, `${4000 - count}.75`),
      barcode: text(isHidden, 'barcode'),
      reserve: either(isHidden, count, 9000 - count),
      flagged: either(isHidden, count % 2 === 0, count % 2 === 1),
      risk: either(isHidden, 'low', 'high'),
      // The write works this out anew. It is here for the walk to sort and filter by.
      earned: '0',
      audited: either(isHidden, '2020-02-02', '2021-03-03'),
      origin: { country: text(isForeign, 'country'), contract: text(isHidden, 'contract') },
      ...values,
    });
  };
  const files = (isForeign?: boolean) => ({
    manual: { file: text(isForeign, 'manual') },
    quote: { file: text(managers || isForeign, 'quote') },
  });
  product(1, { supplier: 1, review: 1, tags: either(managers, [1], [2, 3]), ...files(ours) });
  product(2, { supplier: 2, review: 2, tags: either(theirs || managers, [1, 2], [3]), ...files(theirs) });
  // Whether a hidden field has a value at all is hidden too.
  const blanks = { cost: null, barcode: null, audited: null, origin: null };
  const filled = { origin: { contract: text(managers, 'contract') }, successor: 1, quote: files(ours).quote };
  product(1, either<Values>(managers, blanks, filled));
  // That a record is in use is no secret. So for one who sees the third company, the worlds must agree on that.
  product(theirs && !accounts ? 2 : 3, { supplier: 2 });
  product(1, { successor: either(managers, 1, 3), tags: [3] });
  product(2, { supplier: either(theirs, 1, 2), successor: 2 });

  const order = (product: number, values: Values = {}) => {
    const isForeign = product % 2 === 1 ? ours : theirs;
    const isHidden = managers || isForeign;
    const line = () => ({
      item: text(isForeign, 'item'),
      part: product,
      margin: text(isHidden, 'margin'),
      discount: 3,
    });
    const remarks = [1, 2].map(() => ({ text: text(isHidden, 'remark') }));
    add('Order', {
      code: text(isForeign, 'order'),
      product,
      amount: either(isForeign, 10, 20),
      credit: { bank: text(isHidden, 'bank') },
      lines: [line(), line()],
      remarks: remarks.slice(either(managers, 0, 1)),
      ...values,
    });
  };
  order(1, { handler: 1 });
  order(2, { handler: 2, closed: either(theirs, false, true) });
  order(1, { closed: true });
  order(4);
  order(3, either<Values>(managers, { credit: null, remarks: [] }, {}));

  // The key that a shared record holds is its own value, and so the same in both. What lies behind it is not.
  add('Fair', { name: 'Spring', star: 1, products: [1, ...either(theirs, [2], [4, 6])] });
  add('Fair', { name: 'Summer', star: 2, products: either(ours, [2, 3], [2]) });
  add('Fair', { name: 'Autumn', star: 6, products: either(theirs, [], [6]) });

  // History: more than a page of what can be seen, among entries that one world lacks.
  const colleague = { id: 1, name: 'colleague@example.com', roles: [], company: 1 };
  const outsider = { id: 2, name: stranger, roles: [], company: 2 };
  for (let turn = 1; turn <= 11; turn++) {
    change(
      'Product',
      1,
      { price: `${turn}.50`, ...(turn % 4 === 0 && { barcode: text(managers || ours, 'barcode') }) },
      colleague,
    );
    const hiddenChange = { model: 'Product', key: 1, values: { reserve: turn }, by: colleague };
    if (turn % 3 === 0) steps.push(either(managers, null, hiddenChange));
  }
  change('Supplier', 1, { terms: text(managers, 'terms') });
  change('Fair', 1, { name: 'Early spring' }, outsider);
  steps.push(either(theirs, null, { model: 'Fair', key: 3, values: { products: [2, 6] } }));

  // Ours are a draft, a sent one and an archived one. What has become of theirs differs, and so do their numbers.
  for (const product of [1, 2, 1, 2, 3, 6]) {
    const isForeign = product % 2 === 1 ? ours : theirs;
    const values = {
      ...{ product, supplier: 1, spare: product === 1 ? 1 : null, quantity: either(isForeign, 6, 7) },
      note: text(isForeign, 'note'),
      rebate: either(managers && product === 3, text(managers || isForeign, 'rebate'), null),
      verdict: text(managers || isForeign, 'verdict'),
      ...{ number: 'B001', profit: '0', updatedAt: '2030-01-01' },
    };
    steps.push({ model: 'Bill', values, by: product % 2 === 1 ? colleague : outsider });
  }
  const send = (key: number, by: Values) => ({ model: 'Bill', key, values: {}, transition: 'send', by });
  steps.push(either(theirs, null, send(6, outsider)));
  steps.push(send(3, colleague), { model: 'Bill', key: 5, by: colleague });
  steps.push(either<Step>(theirs, { model: 'Bill', key: 4, by: outsider }, send(4, outsider)));
  // It changes what is hidden, and what follows from that.
  steps.push(either(managers, null, { model: 'Bill', key: 1, values: { cost: '3.00' }, by: colleague }));

  add('Job', { id: 'ours', company: 1, error: text(ours, 'error') });
  add('Job', { id: 'theirs', company: 2, error: text(theirs, 'error') });
  steps.push(either(theirs, null, { model: 'Job', values: { id: 'more', company: 2, error: 'Another' } }));

  onlyInSecond(theirs, 'Order', 4);
  onlyInSecond(theirs, 'Product', 4);
  onlyInSecond(managers, 'Review', 4);
  onlyInSecond(accounts, 'UserAccount', 4);
  onlyInSecond(accounts && theirs, 'Company', 3);
  return steps;
}
