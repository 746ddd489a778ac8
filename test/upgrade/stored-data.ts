import { load } from 'cheerio';
import { Visitor } from '../support/visitor.js';
import { answered, CLERK, MANAGER, PASSWORD, press, submit, textOf, type Office } from './office.js';

const manual = Buffer.from(Array.from({ length: 600_000 }, (_, index) => (index * 7) % 251));

const saw = {
  name: 'Säge 鋸',
  code: 'saw',
  price: '12345678.90',
  stock: 2,
  grade: 2,
  status: 'listed',
  active: true,
  released: '2024-02-29',
  contact: 'saws@example.com',
  category: 1,
  tags: [1, 2],
};
const oldSaw = {
  ...saw,
  name: 'Old saw',
  code: 'SAW',
  grade: 0,
  status: 'retired',
  released: null,
  tags: [],
};
const order = {
  title: 'For the shed',
  placed: '2024-03-01T10:20:30.000Z',
  shipTo: { street: '1 High Street', city: 'Testville' },
  lines: [
    { product: 1, quantity: 3 },
    { product: 2, quantity: 1 },
  ],
};

const signIn = (visitor: Visitor, email: string, password = PASSWORD) =>
  submit(visitor, '/account/login', { email, password });

/** Fills a running office, as its users would. */
export async function store(office: Office): Promise<void> {
  const { manager, clerk } = office;
  office.purlin(`user add ${MANAGER} --role Admin --role Manager`, `${PASSWORD}\n`);
  office.purlin(`user add ${CLERK} --role Clerk --role Trainee`, `${PASSWORD}\n`);
  office.token = /^\S{30,}$/m.exec(office.purlin(`token add ${MANAGER}`))![0];
  answered(303, await signIn(manager, MANAGER));
  answered(303, await signIn(clerk, CLERK));

  answered(303, await submit(manager, '/shop/categories/new', { name: 'Tools' }));
  answered(303, await submit(manager, '/shop/categories/new', { name: 'TOOLS', parent: '1' }));
  answered(200, await press(manager, '/shop/desk/tags'));
  answered(201, await office.api('POST', 'products', { ...saw, name: 'Blunt saw' }));
  answered(201, await office.api('POST', 'products', oldSaw));
  const changes = { name: saw.name, manual: new File([manual], 'manual.bin') };
  answered(303, await submit(clerk, '/shop/products/1/edit', changes));
  answered(200, await press(manager, '/shop/desk/1/back-order'));
  answered(200, await press(manager, '/shop/desk/1/pin'));

  answered(201, await office.api('POST', 'orders', order));
  const json = { 'content-type': 'application/json' };
  answered(
    201,
    await clerk.send('POST', '/shop/api/orders', json, JSON.stringify({ ...order, title: 'Mine' })),
  );
}

/** What holds of the stored data, and of the app's own code, whichever Purlin runs. Each leaves the rows as it found them. */
export function itWorksAsReleased(theOffice: () => Office): void {
  const read = async (path: string) => answered(200, await theOffice().api('GET', path)).json;
  const page = async (path: string, visitor = theOffice().manager) => answered(200, await visitor.get(path));
  const remove = async (path: string) => answered(204, await theOffice().api('DELETE', path));

  it('gives the token every value, link and owned row', async () => {
    expect((await read('products?sort=id')).items).toMatchObject([
      saw,
      oldSaw,
      { code: 'saw-B', stock: -5, contact: 'ask at the desk', active: false, tags: [] },
    ]);
    expect(await read('orders/1')).toMatchObject(order);
    expect((await read('products?filter.grade=2&q=S%C3%84GE')).items).toMatchObject([{ id: 1 }]);
    expect((await theOffice().api('GET', 'products', undefined, 'unknown')).status).toBe(401);
  });

  it('keeps a user signed in, with the session', async () => {
    expect((await page('/shop/desk')).json).toEqual({ orders: 2, pinned: saw.name });
    expect(textOf(await page('/account/users'))).toContain(CLERK);
    expect((await theOffice().clerk.get('/account/users')).status).toBe(403);
  });

  it('signs in with the stored password, and with no other', async () => {
    const visitor = new Visitor(theOffice());
    expect((await signIn(visitor, CLERK, 'another password')).status).toBe(422);
    expect((await visitor.get('/shop/orders')).location).toContain('/account/login');
    answered(303, await signIn(visitor, CLERK));
    expect(textOf(await page('/shop/orders', visitor))).toContain('Mine');
  });

  it('shows the rows in the edited pages', async () => {
    const details = await page('/shop/products/1');
    for (const value of [saw.name, '12,345,678.90', 'Premium', 'Tools', 'Steel', 'Outdoor'])
      expect(textOf(details, 'dl.details')).toContain(value);
    expect(textOf(details, '#worth')).toBe('Worth 24691357.8');
    expect(textOf(await page('/shop/products/1/edit'))).toContain('Article number');
    const drafts = await page('/shop/products/drafts');
    expect(textOf(drafts, 'h1')).toBe('Catalogue');
    expect(load(drafts.text)('tbody tr')).toHaveLength(1);
    expect(textOf(await page('/shop/categories/2', new Visitor(theOffice())))).toMatch(/TOOLS.*Tools/);
    expect((await page('/shop/products/export.csv')).text).toContain(`${saw.name},saw,12345678.90`);
  });

  it('shows the history', async () => {
    const history = textOf(await page('/shop/products/1'), '#history');
    expect(history).toMatch(new RegExp(`${CLERK}.*Blunt saw.*${saw.name}.*manual.bin.*${MANAGER}`));
    expect(textOf(await page('/shop/orders/1'), '#history')).toContain('Old saw');
  });

  it('serves the upload', async () => {
    const link = load((await page('/shop/products/1')).text)('dl.details a:contains("manual.bin")');
    expect((await page(link.attr('href')!)).bytes.equals(manual)).toBe(true);
  });

  it("keeps to the repository's scope", async () => {
    const { clerk } = theOffice();
    expect((await page('/shop/api/orders', clerk)).json.items).toMatchObject([
      { title: 'Mine', owner: CLERK },
    ]);
    expect((await clerk.get('/shop/orders/1')).status).toBe(404);
  });

  it('tells unique values apart by their case', async () => {
    const office = theOffice();
    const { id } = answered(201, await office.api('POST', 'products', { ...saw, code: 'Saw' })).json;
    await remove(`products/${id}`);
    expect((await office.api('POST', 'products', saw)).status).toBe(422);
    answered(303, await submit(office.manager, '/shop/categories/2/edit', { name: 'tools' }));
    answered(303, await submit(office.manager, '/shop/categories/2/edit', { name: 'TOOLS' }));
  });

  it('lets code store what a form would refuse, with or without a repository', async () => {
    const { manager } = theOffice();
    const { id } = answered(200, await press(manager, '/shop/desk/2/back-order')).json;
    expect(await read(`products/${id}`)).toMatchObject({ stock: -5, contact: 'ask at the desk' });
    await remove(`products/${id}`);
    const { location } = answered(303, await press(manager, '/shop/categories/unnamed'));
    answered(303, await submit(manager, `${location}/delete`));
    expect((await theOffice().api('POST', 'orders', { ...order, title: 'Untitled' })).status).toBe(422);
  });

  it('commits a unit of work, or undoes all of it', async () => {
    const { manager } = theOffice();
    expect((await press(manager, '/shop/desk/2/sell')).json).toEqual({ refused: 'It is retired.' });
    expect(await read('products/2')).toMatchObject({ stock: 2 });
    expect(await read('orders')).toMatchObject({ total: 2 });

    const product = answered(200, await press(manager, '/shop/desk/2/back-order')).json.id;
    const { id } = answered(200, await press(manager, `/shop/desk/${product}/sell`)).json;
    expect(await read(`orders/${id}`)).toMatchObject({
      title: 'Untitled',
      lines: [{ product, quantity: 0 }],
    });
    expect(await read(`products/${product}`)).toMatchObject({ stock: -6 });
    await remove(`orders/${id}`);
    await remove(`products/${product}`);
  });
}
