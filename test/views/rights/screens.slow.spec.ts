import { actAs } from 'purlin';
import { DataSource } from 'typeorm';
import { selectsOf } from '../../data/app/app.js';
import { Company, Fair, Order, Product, Review } from '../../stores/firm/models.js';
import { serve } from '../../support/site.js';
import { Box, browserOf, plan, recordsOf, Sheet, Shelf, userOf, Warning } from './site.js';

const site = serve(plan);
const of = <T extends object>(type: new () => T) => recordsOf(site, type);
const stored = async <T extends { id: number }>(record: T) =>
  (await of(record.constructor as new () => T).find(record.id))!;
const change = async <T extends { id: number }>(record: T, changes: Partial<T>, user?: object) => {
  const update = async () => of(record.constructor as new () => T).update(await stored(record), changes);
  return user ? actAs({ user: user as never }, update) : update();
};

let north: Company, south: Company, review: Review, saw: Product, axe: Product;
let clerk: ReturnType<typeof browserOf>, manager: typeof clerk;

beforeEach(async () => {
  [north, south] = [await of(Company).add({ name: 'North' }), await of(Company).add({ name: 'South' })];
  review = await of(Review).add({ title: 'Sharp', body: 'SECRET' });
  const supply = { maker: 'Forge', contract: 'SECRET' };
  saw = await of(Product).add({ company: north, name: 'Saw', cost: '9', remark: 'SECRET', supply, review });
  axe = await of(Product).add({ company: south, name: 'Axe' });
  [clerk, manager] = ['Clerk', 'Manager'].map((role) => browserOf(site, userOf(role, north)));
});

const HIDDEN = /SECRET|cost|remark|contract|locked|margin|source|scan|Axe|South/i;
const mainOf = (page: Awaited<ReturnType<typeof clerk.open>>) => {
  page.$('[name=_csrf], [name=_version], [name=_nonce], .error-page code').remove();
  return page.$('main').html();
};
const controlsOn = ({ $ }: Awaited<ReturnType<typeof clerk.open>>) =>
  $('main form')
    .serializeArray()
    .map(({ name }) => name)
    .filter((name) => !name.startsWith('_'));

describe('a form', () => {
  it('has an editor for what may be entered, text for what may be read, and nothing of the rest', async () => {
    const page = await clerk.open(`/products/${saw.id}/edit`);

    expect(controlsOn(page)).toEqual(['name', 'supply.maker']);
    expect(page.texts('.field-fixed')).toEqual(['Price 5.00', 'Review Sharp']);
    expect(page.$('.field-fixed a')).toHaveLength(0);
    expect(mainOf(page)).not.toMatch(HIDDEN);
    expect(mainOf(page)).not.toMatch(/company/i);
    expect(controlsOn(await manager.open(`/products/${saw.id}/edit`)).join(' ')).toBe(
      'name price cost remark supply.maker supply.contract review',
    );
    expect(controlsOn(await browserOf(site, userOf('Support')).open('/products/new'))).toContain('company');
  });

  it('saves without the rest, ignores values posted for it, and is not stale when a hidden field changes', async () => {
    const page = await clerk.open(`/products/${saw.id}/edit`);
    await change(saw, { cost: '11' });
    const forged = {
      price: '1',
      cost: 'junk',
      review: '',
      company: String(south.id),
      'supply.contract': 'x',
    };

    expect((await clerk.save(page, { name: 'Big saw', 'supply.maker': '', ...forged })).status).toBe(303);
    expect(await stored(saw)).toMatchObject({
      name: 'Big saw',
      price: '5.00',
      cost: '11.00',
      review: { id: review.id },
      company: { id: north.id },
      supply: { maker: null, contract: 'SECRET' },
    });
  });

  it('takes no suggestion for what is text, and does not name the record of another tenant', async () => {
    const page = await clerk.open(`/products/new?review=${review.id}`);

    expect(page.texts('.field-fixed')).toEqual(['Price 5.00', 'Review']);
    expect((await clerk.open(`/fairs/new?star=${axe.id}`)).text).not.toContain('Axe');
    expect((await clerk.save(page, { name: 'Plane' })).status).toBe(303);
  });

  it('answers a side request about a hidden field as one about an unknown field', async () => {
    await clerk.open('/products/new');
    for (const request of ['_validate', '_lookup', '_add', '_refresh']) {
      const [hidden, unknown] = [
        await clerk.post('/products/new', { [request]: 'cost', cost: 'junk' }),
        await clerk.post('/products/new', { [request]: 'nothing', nothing: 'junk' }),
      ];
      expect([hidden.status, mainOf(hidden) ?? hidden.text]).toEqual([
        unknown.status,
        mainOf(unknown) ?? unknown.text,
      ]);
    }
  });

  it("does not repeat an action's message about a hidden field", async () => {
    const errorsFor = async (browser: typeof clerk) =>
      (await browser.save(await browser.open(`/products/${saw.id}/edit`), { name: 'Dear' })).texts(
        '.error-summary li',
      );

    expect(await errorsFor(clerk)).toEqual([expect.stringContaining('a value that your account cannot see')]);
    expect(await errorsFor(manager)).toEqual(['Cost is high.']);
  });

  it('compares only what was entered after a conflict, and shows the text as it is now', async () => {
    const page = await clerk.open(`/products/${saw.id}/edit`);
    await change(saw, { name: 'Theirs', price: '7', remark: 'SECRET too' });
    const conflict = await clerk.save(page, { name: 'Mine', remark: 'guess' });

    expect(conflict.status).toBe(409);
    expect(conflict.texts('.conflict tbody tr')).toEqual(['Name Theirs Mine']);
    expect(conflict.texts('.field-fixed')).toContain('Price 7.00');
    expect((await clerk.save(conflict)).status).toBe(303);
    expect(await stored(saw)).toMatchObject({ name: 'Mine', price: '7.00', remark: 'SECRET too' });
  });

  it('leaves hidden cells out of its rows, and keeps them', async () => {
    const order = await of(Order).add({ product: saw, lines: [{ product: saw, margin: 7 } as never] });
    const page = await clerk.open(`/orders/${order.id}/edit`);
    const added = { 'lines[1].product': String(saw.id), 'lines[1].margin': '3', 'lines[0].margin': '1' };

    expect(mainOf(page)).not.toMatch(HIDDEN);
    expect((await clerk.save(page, added)).status).toBe(303);
    expect((await stored(order)).lines.map(({ margin }) => margin)).toEqual([7, 0]);
  });

  it('shows rows that may not be changed as a plain table', async () => {
    const sheet = await of(Sheet).add({
      name: 'One',
      notes: [{ source: 'SECRET', words: 'Hello' } as never],
    });
    const page = await clerk.open(`/sheets/${sheet.id}/edit`);

    expect(page.texts('.field-rows tr')).toEqual(['Words', 'Hello']);
    expect(page.$('.field-rows :is(input, button)')).toHaveLength(0);
    expect((await clerk.save(page, { name: 'Two', notes: '' })).status).toBe(303);
    expect(await stored(sheet)).toMatchObject({ name: 'Two', notes: [{ words: 'Hello' }] });
  });
});

describe('a list', () => {
  it('has New, and the menu an entry, only for those whom the model allows', async () => {
    const offered = async (browser: typeof clerk) => (await browser.open('/fairs')).texts('.side-nav a');
    const withoutTenant = await browserOf(site, userOf('Clerk')).open('/products');

    expect([await offered(clerk), await offered(manager)]).toEqual([['Products'], ['Products', 'Reviews']]);
    expect((await clerk.open('/products')).texts('main > a')).toEqual(['New']);
    expect([withoutTenant.status, withoutTenant.texts('main > a')]).toEqual([200, []]);
  });

  it('has no column or filter for a hidden field, and no filter or link for what may not be read', async () => {
    const page = await clerk.open('/products');

    expect(page.texts('thead th')).toEqual(['Name', 'Company', 'Price', 'Supply', 'Review', 'Actions']);
    expect(page.texts('tbody td')).toEqual(['Saw', 'North', '5.00', 'Forge', 'Sharp', 'Edit']);
    expect(page.$('[name="filter.review"], a[href^="/reviews"], .bulk-actions')).toHaveLength(0);
    expect(mainOf(page)).not.toMatch(HIDDEN);
    const theirs = await manager.open('/products');
    expect(theirs.texts('thead th')).toContain('Cost');
    expect(theirs.$('[name="filter.review"], a[href^="/reviews"], .bulk-actions')).toHaveLength(4);
  });

  it('takes the name of a hidden field as an unknown one, and drops a default order by it', async () => {
    await of(Product).add({ company: north, name: 'Vice', cost: '20' });
    const names = async (query: string, browser = clerk) =>
      (await browser.open(`/products?${query}`)).texts('tbody td[data-label=Name]');

    expect([await names(''), await names('', manager)]).toEqual([
      ['Saw', 'Vice'],
      ['Vice', 'Saw'],
    ]);
    expect([await names('q=secret'), await names('q=secret', manager)]).toEqual([[], ['Saw']]);
    for (const query of ['sort=@&dir=desc', 'filter.@=junk', 'filter.@.from=10', '_lookup=filter.@']) {
      const [hidden, unknown] = [
        await clerk.open(`/products?${query.replace('@', 'cost')}`),
        await clerk.open(`/products?${query.replace('@', 'zzzz')}`),
      ];
      expect([hidden.status, mainOf(hidden)?.replaceAll('cost', 'zzzz')]).toEqual([
        unknown.status,
        mainOf(unknown),
      ]);
    }
  });

  it("gives a rule on a list the record's rows, though the list does not show them", async () => {
    await of(Order).add({ product: saw, lines: Array(7).fill({ product: saw }) });
    await of(Order).add({ product: saw, lines: [{ product: saw } as never] });

    const actions = (await clerk.open('/orders')).texts('.row-actions');

    expect(actions.map((text) => text.includes('Edit'))).toEqual([false, true]);
  });

  it("offers Edit by each record's rule, with no query for a row", async () => {
    const selects = () => selectsOf(site.app.get(DataSource), async () => void (await clerk.open('/orders')));
    await of(Order).add({ product: saw, locked: true });
    const few = await selects();
    for (let n = 0; n < 3; n++) await of(Order).add({ product: saw });

    expect((await clerk.open('/orders')).texts('.row-actions')).toEqual([
      'Delete',
      ...Array(3).fill('Edit Delete'),
    ]);
    expect(few).not.toEqual([]);
    expect(await selects()).toHaveLength(few.length);
  });

  it('asks for confirmation in the same words whatever a hidden cell holds', async () => {
    const order = await of(Order).add({ product: saw, lines: [{ product: saw, margin: 7 } as never] });
    await clerk.open('/orders');
    const version = async () =>
      (await clerk.post('/orders/delete-selected', { keys: String(order.id) })).$('[name=_versions]').val();
    const before = await version();
    await change(order, { lines: [{ ...order.lines[0], margin: 8 }] });

    expect(before).toBeTruthy();
    expect(await version()).toBe(before);
  });
});

describe('a look-up', () => {
  const REFUSAL = '_lookup must name a related field of this page.';

  it('exists only for a filter or an editor that the page has', async () => {
    await of(Sheet).add({ name: 'One' });
    await clerk.open('/sheets/new');
    const statuses = async (name: string) => [
      (await clerk.open(`/sheets?_lookup=filter.${name}`)).status,
      (await clerk.post('/sheets/new', { _lookup: name })).status,
    ];

    expect(await statuses('warning')).toEqual([200, 200]);
    expect(await statuses('earlier')).toEqual([400, 400]);
    for (const path of ['/sheets?_lookup=filter.earlier', '/products?_lookup=filter.review'])
      expect((await clerk.open(path)).text).toContain(REFUSAL);
    expect((await manager.open('/products?_lookup=filter.review')).text).toContain('Sharp');
  });

  it('matches only what the offered name shows', async () => {
    for (let n = 0; n < 25; n++) await of(Warning).add({ reason: 'noise', detail: 'dismiss for lateness' });
    const { id } = await of(Warning).add({ reason: 'Lateness' });
    const find = async (text: string) =>
      JSON.parse((await clerk.open(`/sheets?_lookup=filter.warning&_find.filter.warning=${text}`)).text);

    expect(await find('dismiss')).toEqual({ items: [], more: false });
    expect(await find('late')).toEqual({
      items: [{ value: String(id), label: 'Warning of Lateness' }],
      more: false,
    });
  });
});

describe('details', () => {
  it('leave out hidden fields, cells and files', async () => {
    const notes = [{ source: 'SECRET', words: 'Hello' } as never];
    const sheet = await of(Sheet).add({ name: 'One', scan: Buffer.from('SECRET'), notes });
    const url = (await manager.open(`/sheets/${sheet.id}`)).$('#url').text();

    expect((await clerk.open(`/products/${saw.id}`)).texts('dt')).toEqual([
      'Name',
      'Company',
      'Price',
      'Supply',
      'Review',
    ]);
    for (const path of [`/products/${saw.id}`, `/sheets/${sheet.id}`])
      expect(mainOf(await clerk.open(path))).not.toMatch(HIDDEN);
    expect((await manager.open(url)).text).toBe('SECRET');
    expect((await clerk.open(url)).status).toBe(404);
  });

  it('have no related list whose reference back is hidden', async () => {
    const shelf = await of(Shelf).add({ name: 'Top' });
    await of(Box).add({ name: 'Red', shelf, labelled: shelf });

    expect((await clerk.open(`/shelves/${shelf.id}`)).texts('.related h2')).toEqual(['Boxes']);
    expect((await manager.open(`/shelves/${shelf.id}`)).texts('.related h2')).toEqual(['Boxes', 'Labels']);
  });

  it('can ask about a field', async () => {
    const asked = [
      'read="amount"',
      'write="amount"',
      'read="locked"',
      'read="lines.margin"',
      'read="lines.product"',
    ];
    site.write(
      'areas/firm/views/orders/details.njk',
      `<p>${asked.map((one) => `{{ can(model, ${one}) }}`).join(' ')}</p><p>{{ label(model, "locked") }}{{ display(model, "locked") }}</p>`,
    );
    const order = await of(Order).add({ product: saw, locked: true });
    const answers = [
      (await clerk.open(`/orders/${order.id}`)).texts('main p'),
      (await manager.open(`/orders/${order.id}`)).texts('main p'),
    ];
    site.write('areas/firm/views/orders/details.njk', plan.files!['areas/firm/views/orders/details.njk']);

    expect(answers).toEqual([
      ['true false false false true', ''],
      ['true false true true true', 'LockedYes'],
    ]);
  });
});

describe('history', () => {
  const historyOf = async (path: string, browser = clerk) => (await browser.open(path)).$('.history').html();

  it('is the same after any number of saves that changed only hidden fields, members and cells', async () => {
    const order = await of(Order).add({ product: saw, lines: [{ product: saw, margin: 7 } as never] });
    const paths = [`/products/${saw.id}`, `/products/${saw.id}?history.page=2`, `/orders/${order.id}`];
    const histories = () => Promise.all(paths.map((path) => historyOf(path)));
    const before = await histories();
    for (let n = 0; n < 105; n++) await change(saw, { cost: String(n + 10) });
    await change(saw, { supply: { maker: 'Forge', contract: 'SECRET 2' } });
    await change(order, { lines: [{ ...order.lines[0], margin: 8 }] });

    expect(await histories()).toEqual(before);
    expect(before[0]).toContain('Forge');
    expect(before.join()).not.toMatch(HIDDEN);
    expect(await historyOf(paths[0], manager)).toMatch(/SECRET 2[^]*Older/);
  });

  it('pages what is left', async () => {
    for (const name of ['A', 'B', 'C']) await change(await change(saw, { remark: name }), { name });
    const pages = [
      await clerk.open(`/products/${saw.id}`),
      await clerk.open(`/products/${saw.id}?history.page=9`),
    ];

    expect(pages[0].texts('.history :is(tbody tr, .pager)')).toEqual(['Name B C', 'Name A B', 'Older']);
    expect(pages[1].texts('.history :is(h3, .pager)')).toEqual([
      expect.stringMatching(/^Changed/),
      expect.stringMatching(/^Created/),
      'Newer',
    ]);
  });

  it('does not name a row by a hidden cell, nor show a hidden field that has been dropped', async () => {
    const sheet = await of(Sheet).add({
      name: 'One',
      notes: [{ source: 'SECRET', words: 'Hello' } as never],
    });
    await change(sheet, { notes: [{ ...sheet.notes[0], words: 'Bye' }] });
    await site.app
      .get(DataSource)
      .query(`UPDATE purlin_history SET changes = replace(changes, '"field":"remark"', '"field":"gone"')`);

    expect((await clerk.open(`/sheets/${sheet.id}`)).texts('.history tbody tr')[0]).toBe(
      'Notes, Note: Words Hello Bye',
    );
    expect(await historyOf(`/products/${saw.id}`)).not.toMatch(HIDDEN);
    expect(await historyOf(`/products/${saw.id}`, manager)).toContain('Remark');
  });

  it("of a shared record names none of another tenant's records or users", async () => {
    const fair = await of(Fair).add({ name: 'Spring', products: [saw] });
    await change(fair, { star: axe, products: [axe] }, userOf('Clerk', south));
    await change(fair, { name: 'Summer' }, userOf('Clerk', south));
    const page = await clerk.open(`/fairs/${fair.id}`);

    expect(page.texts('.history tbody tr')).toEqual(['Name Spring Summer', 'Name Spring', 'Products Saw']);
    expect(mainOf(page)).not.toMatch(HIDDEN);
    expect(await historyOf(`/fairs/${fair.id}`, browserOf(site, userOf('Manager', south)))).toMatch(
      /by Clerk of South[^]*Axe/,
    );
  });

  it('names a related record without what its own text has of a hidden field', async () => {
    const box = await of(Box).add({
      name: 'Red',
      shelf: await of(Shelf).add({ name: 'Top', code: 'SECRET' }),
    });
    const linesFor = async (browser: typeof clerk) =>
      (await browser.open(`/boxes/${box.id}`)).texts('.history tbody tr');

    expect(await linesFor(clerk)).toEqual(['Name Red', 'Shelf Top']);
    expect(await linesFor(manager)).toEqual(['Name Red', 'Shelf Top SECRET']);
  });

  it('of a record that was handed over starts with its new tenant', async () => {
    await change(await change(axe, { company: north }), { name: 'Hatchet' });

    expect((await clerk.open(`/products/${axe.id}`)).texts('.history tbody tr')).toEqual([
      'Name Axe Hatchet',
    ]);
  });
});
