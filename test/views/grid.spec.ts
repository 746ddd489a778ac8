import { testApp, type TestResponse } from 'purlin/testing';
import { DataSource } from 'typeorm';
import { Category, Kit, Product, Supplier } from '../browser/app/areas/shop/models.js';
import { AppModule, root } from '../browser/app/src/app.module.js';

const app = testApp(AppModule, { root });
const client = app.client();
beforeEach(() => void client.signIn());

const list = (query = '') => client.request(`/shop/products?${query}`);
const textsOf = (page: TestResponse, selector: string) =>
  page
    .$(selector)
    .toArray()
    .map((element) => page.$(element).text().trim());
const names = (page: TestResponse, grid = '') => textsOf(page, `${grid} td[data-label=Name]`);
const urlOf = (page: TestResponse, text: string, within = 'main') =>
  page
    .$(`${within} a`)
    .filter((_, link) => page.$(link).text().trim() === text)
    .attr('href')!;
const queryOf = (url: string) => Object.fromEntries(new URL(url, app.url).searchParams);
const click = (page: TestResponse, text: string, within?: string) =>
  client.request(urlOf(page, text, within));

async function stockTheShop() {
  const [saws, drills] = await app
    .factory(Category)
    .createMany(2, { name: (n) => ['Saws', 'Drills'][n - 1] });
  const supplier = await app.factory(Supplier).create({ code: 'BO', name: 'Bolt & Co' });
  const plain = { contact: null, website: null, notes: null, description: null, supplier: null, badges: [] };
  const add = (values: Partial<Product>) => app.repository(Product).add({ ...plain, ...values });
  await add({
    name: 'Fretsaw',
    price: '9.50',
    stock: 4,
    status: 'listed',
    released: '2024-03-01',
    category: saws,
    supplier,
  });
  await add({
    name: 'Éclair 50%',
    price: '100.00',
    active: false,
    released: '2024-05-31',
    category: drills,
    badges: ['new', 'sale'],
  });
  await add({ name: 'auger', price: '20.00', stock: 7, status: 'listed', category: drills, badges: ['new'] });
}

async function many(count: number) {
  const category = await app.factory(Category).create();
  await app.factory(Product).createMany(count, { name: (n) => `Tool ${n}`, category, supplier: null });
}

describe('A grid', () => {
  it("sorts by text in any case, by number and by a related record's name", async () => {
    await stockTheShop();

    expect(names(await list('sort=price'))).toEqual(['Fretsaw', 'auger', 'Éclair 50%']);
    expect(names(await list('sort=name'))[0]).toBe('auger');
    expect(names(await list('sort=category'))).toEqual(['Éclair 50%', 'auger', 'Fretsaw']);
  });

  it('searches text and related names, and tells no matches from no rows', async () => {
    expect(textsOf(await list(), '.empty')).toEqual(['No products yet.']);
    await stockTheShop();

    expect(names(await list('q=éCLAIR'))).toEqual(['Éclair 50%']);
    expect(names(await list('q=%25'))).toEqual(['Éclair 50%']);
    expect(names(await list('q=drills+aug'))).toEqual(['auger']);
    const none = await list('q="><b>&sort=name');
    expect(textsOf(none, '.empty')[0]).toContain('No products match.');
    expect([none.$('[name=q]').val(), none.$('main b').length]).toEqual(['"><b>', 0]);
    expect(urlOf(none, 'Show all')).toBe('/shop/products?sort=name');
  });

  it('filters by each kind of field through its form, which keeps the sort and shows the filter', async () => {
    await stockTheShop();
    const page = await list('sort=price&page=2');
    const cases: [Record<string, string>, string[]][] = [
      [{ 'filter.status': 'listed' }, ['Fretsaw', 'auger']],
      [{ 'filter.active': 'false' }, ['Éclair 50%']],
      [{ 'filter.category': '2' }, ['auger', 'Éclair 50%']],
      [{ 'filter.supplier': 'BO' }, ['Fretsaw']],
      [{ 'filter.badges': 'new' }, ['auger', 'Éclair 50%']],
      [{ 'filter.price.from': '9.50', 'filter.price.to': '20' }, ['Fretsaw', 'auger']],
      [{ 'filter.stock.from': '5' }, ['auger']],
      [{ 'filter.released.to': '2024-05-31' }, ['Fretsaw', 'Éclair 50%']],
      [{ 'filter.status': 'listed', 'filter.category': '2' }, ['auger']],
    ];

    for (const [values, expected] of cases) {
      const filtered = await page.submit(values, { form: '.grid-tools', button: 'Apply' });
      expect([values, names(filtered)]).toEqual([values, expected]);
      for (const [name, value] of Object.entries(values))
        expect(filtered.$(`[name="${name}"]:checked, input[name="${name}"]:not([type=checkbox])`).val()).toBe(
          value,
        );
    }
  });

  it('shows, sorts and filters by embedded fields, and filters by a many-to-many', async () => {
    const [bolt, nut] = await app.factory(Supplier).createMany(2, { name: (n) => ['Bolt', 'Nut'][n - 1] });
    await app
      .repository(Kit)
      .add({ name: 'High', shelf: { aisle: 'A', level: 10 }, sellers: [bolt, nut], parts: [] });
    await app
      .repository(Kit)
      .add({ name: 'Low', shelf: { aisle: 'A', level: 2 }, sellers: [bolt], parts: [] });
    const page = await client.request('/shop/kits');
    const filtered = async (values: Record<string, string>) =>
      names(await page.submit(values, { form: '.grid-tools' }));

    expect(textsOf(page, 'td[data-label=Shelf]')).toEqual(['A, 10', 'A, 2']);
    for (const { attribs } of page.$('th a')) expect((await client.request(attribs.href)).status).toBe(200);
    expect(names(await click(page, 'Level'))).toEqual(['Low', 'High']);
    expect(await filtered({ 'filter.shelf.level.to': '5' })).toEqual(['Low']);
    expect(await filtered({ 'filter.sellers': nut.code })).toEqual(['High']);
  });

  it('answers a malformed filter with 400, naming the field', async () => {
    for (const query of [
      'filter.stock.from=abc',
      'filter.status=lost',
      'filter.category=x',
      'filter.released.to=2024-02-30',
    ]) {
      const { status, $ } = await list(query);
      expect([query, status]).toEqual([query, 400]);
      expect($('main').text()).toMatch(/In stock|Status|Category|Released/);
    }
  });

  it('searches a large related table for its filter, with and without a script', async () => {
    await stockTheShop();
    await app.factory(Supplier).createMany(101, { name: (n) => `Maker ${n}` });

    const page = await list('filter.supplier=BO');
    const found = await page.submit(
      { '_find.filter.supplier': 'maker 101' },
      { form: '.grid-tools', button: 'Find' },
    );
    const asked = await list('_lookup=filter.supplier&_find.filter.supplier=bolt');

    const options = '[name="filter.supplier"] option';
    const chosen = 'label:has([name="filter.supplier"]:checked)';
    expect(textsOf(page, `${options}, ${chosen}`)).toEqual(['Or…', 'Bolt & Co']);
    expect(textsOf(found, `${options}, ${chosen}`)).toEqual(['Or…', 'Maker 101', 'Bolt & Co']);
    expect(urlOf(found, 'Name')).toBe('/shop/products?filter.supplier=BO&size=25&sort=name&dir=asc');
    expect(JSON.parse(asked.text)).toEqual({ items: [{ value: 'BO', label: 'Bolt & Co' }], more: false });
    expect((await list('_lookup=filter.name')).status).toBe(400);
  });

  it('W1: has five numbered links, no pager for one page, and a limit to the size', async () => {
    await many(26);

    const middle = await list('size=2&page=7');

    expect(textsOf(await list(), '.grid-count')).toEqual(['1–25 of 26']);
    expect(textsOf(middle, '.pager a')).toEqual([
      'First',
      'Previous',
      '5',
      '6',
      '7',
      '8',
      '9',
      'Next',
      'Last',
    ]);
    expect(textsOf(middle, '.pager [aria-current]')).toEqual(['7']);
    expect(names(await click(middle, 'Last'))).toEqual(['Tool 25', 'Tool 26']);
    const whole = await list('size=1000');
    expect([whole.$('.pager').length, whole.$('[name=size]').val()]).toEqual([0, '1000']);
    expect((await list('size=1001')).status).toBe(400);
  });

  it('W2: reads a bad page as the first, one past the end as the last, and dir in any case', async () => {
    await many(3);
    const first = async (query: string) => names(await list(`size=1&${query}`))[0];

    for (const page of ['x', '0', '-1', '1.5', '']) expect(await first(`page=${page}`)).toBe('Tool 1');
    for (const page of ['4', '9'.repeat(30)]) expect(await first(`page=${page}`)).toBe('Tool 3');
    for (const dir of ['desc', 'DESC', 'Descending'])
      expect(await first(`sort=name&dir=${dir}`)).toBe('Tool 3');
    for (const dir of ['asc', 'down', '']) expect(await first(`sort=name&dir=${dir}`)).toBe('Tool 1');
  });

  it('W3: flips the sorted heading, starts others ascending, drops page and row, and keeps the rest', async () => {
    await many(3);

    const page = await list('size=1&page=2&row=1&sort=name&mine=a%26b');

    const kept = { size: '1', mine: 'a&b' };
    expect(textsOf(page, '[aria-sort=ascending]')).toEqual(['Name']);
    expect(queryOf(urlOf(page, 'Name'))).toEqual({ ...kept, sort: 'name', dir: 'desc' });
    expect(queryOf(urlOf(page, 'Price'))).toEqual({ ...kept, sort: 'price', dir: 'asc' });
    expect(queryOf(urlOf(page, 'Next'))).toEqual({ ...kept, sort: 'name', page: '3' });
  });

  it('W4: ignores a sort or a filter that is not on the allow-list', async () => {
    await stockTheShop();
    await app.factory(Supplier).create({ code: 'AA', name: 'Anvil', pin: 'secret' });
    const overview = (query: string) => client.request(`/shop/products/views/overview?${query}`);

    for (const sort of ['category.name', 'constructor', 'name;--', 'nope'])
      expect(names(await list(`sort=${sort}`))).toEqual(['Fretsaw', 'Éclair 50%', 'auger']);
    const narrowed = await overview('p_sort=stock&p_filter.status=listed');
    expect(names(narrowed, '#grid-p_Product')).toEqual(['Éclair 50%', 'auger']);
    expect(textsOf(narrowed, '#grid-p_Product th a')).toEqual(['Name', 'Price']);
    expect(names(await client.request('/shop/suppliers?q=secret'))).toEqual([]);
    expect(names(await client.request('/shop/suppliers?filter.pin=secret'))).toHaveLength(2);
  });

  it('shares a page with another grid, each keeping the state of the other', async () => {
    await stockTheShop();
    const [products, categories] = ['#grid-p_Product', '#grid-c_Category'];

    let page = await client.request('/shop/products/views/overview');
    page = await click(page, 'Next', products);
    page = await click(page, 'Name', categories);
    page = await page.submit({ c_q: 's' }, { form: `${categories}-tools` });

    expect([names(page, products), names(page, categories)]).toEqual([['Fretsaw'], ['Drills', 'Saws']]);
    expect(textsOf(page, 'td[data-label=Worth]')).toEqual(['38.00']);
  });

  it('shows the selected row in a partial', async () => {
    await stockTheShop();
    const overview = (query: string) => client.request(`/shop/products/views/overview?${query}`);

    const selected = await click(await overview('p_page=2'), 'Preview');

    expect(textsOf(selected, '.selected-row dd').slice(0, 2)).toEqual(['Fretsaw', '9.50']);
    expect(names(selected, 'tr[aria-current]')).toEqual(['Fretsaw']);
    expect((await click(selected, 'Close')).$('.selected-row')).toHaveLength(0);
    for (const row of ['0', '3', '-1', 'length'])
      expect((await overview(`p_row=${row}`)).$('.selected-row')).toHaveLength(0);
  });

  it('keeps its state through an edit, a failed save, the details and a delete', async () => {
    await stockTheShop();
    const state = 'filter.status=listed&sort=price&size=1&page=2';

    const invalid = await (await click(await list(state), 'Edit')).submit({ name: '' });
    const details = await (await invalid.submit({ name: 'Gimlet' })).follow();
    const deleted = await (await click(details, 'Delete')).submit();

    expect(invalid.status).toBe(422);
    expect(urlOf(details, 'Back to the list')).toBe(`/shop/products?${state}`);
    expect(urlOf(details, 'Drills')).toBe('/shop/categories/2');
    expect(deleted.location).toBe(`/shop/products?${state}`);
    expect(names(await deleted.follow())).toEqual(['Fretsaw']);
  });

  it('runs as many queries for 40 rows as for 2', async () => {
    for (let n = 0; n < 41; n++) {
      const [category, supplier] = [
        await app.factory(Category).create(),
        await app.factory(Supplier).create(),
      ];
      await app.factory(Product).create({ category, supplier });
    }
    let queries = 0;
    app.get(DataSource).logger.logQuery = () => void queries++;
    const queriesFor = async (size: number) => {
      queries = 0;
      expect(names(await list(`size=${size}&sort=supplier`))).toHaveLength(size);
      return queries;
    };

    const few = await queriesFor(2);

    expect(few).toBeGreaterThan(1);
    expect(await queriesFor(40)).toBe(few);
  });
});
