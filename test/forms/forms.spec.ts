import { testApp, type TestResponse } from 'purlin/testing';
import { DataSource } from 'typeorm';
import { AppModule, payments, root, settings } from './app/app.module.js';
import { Attachment, Customer, Folder, Invoice, Product } from './app/models.js';

const app = testApp(AppModule, { root, settings });
const ADA = { id: 'ada', name: 'ada', roles: ['Manager'] };
const ada = app.client(ADA);
const NEW = '/desk/invoices/new';

type Page = TestResponse;
const open = (url: string) => ada.request(url) as Promise<Page>;
const send = (page: Page, extra: Record<string, unknown>, button = 'Create') =>
  page.submit({} as never, { extra, button });
const valuesOf = (page: Page, ending: string) =>
  page
    .$(`main [name$="${ending}"]:not([name*=__index__], button)`)
    .toArray()
    .map((each) => page.$(each).val());
const errorsOn = (page: Page) =>
  page
    .$('.field-error')
    .toArray()
    .map((each) => page.$(each).text());
const focusOn = (page: Page) =>
  page
    .$('[autofocus]')
    .toArray()
    .map(({ attribs }) => attribs.name ?? attribs.class);
const stored = async () => (await app.repository(Invoice).page()).items;

beforeEach(async () => {
  await app.factory(Customer).create({ name: 'Acme', referrer: null });
  for (const [name, code] of [
    ['Batten', 'B-1'],
    ['Rafter', '1'],
    ['Nail', 'N-1'],
    ['Nail', 'N-2'],
  ])
    await app.factory(Product).create({ name, code });
});

describe('the focus', () => {
  it('is on the first field, on a row that was added, and on the errors after a refusal', async () => {
    const page = await open(NEW);

    expect(focusOn(page)).toEqual(['customer']);
    expect(focusOn(await send(page, {}, 'Add line'))).toEqual(['lines[1].product']);
    expect(focusOn(await send(page, { memo: ' autofocus ' }))).toEqual(['error-summary']);
    expect(focusOn(await send(page, { memo: '" autofocus "' }, 'Add line'))).toEqual(['lines[1].product']);
  });
});

describe('rows', () => {
  it('that were offered blank are ignored, whatever their defaults are by then', async () => {
    const [invoice, folder] = [await open(NEW), await open('/desk/folders/new')];
    Attachment.now += 90_000;

    expect((await send(invoice, { customer: 1 })).status).toBe(303);
    expect((await send(await send(folder, {}, 'Add attachment'), { name: 'Plans' })).status).toBe(303);
    expect(errorsOn(await send(invoice, { customer: 1, 'lines[0].quantity': '2' }))).toEqual([
      'Product is required.',
    ]);
    expect([(await stored())[0].lines, await app.count(Attachment)]).toEqual([[], 0]);
  });

  it('move by a button, keep their keys, and tell the history', async () => {
    const lines = [1, 2, 3].map((product) => ({ product }));
    await app.factory(Invoice).create({ lines } as never);

    const moved = await send(await open('/desk/invoices/1/edit'), { _move: 'lines[2].up' }, 'Save');
    expect([valuesOf(moved, '.product'), moved.$('[autofocus]').val()]).toEqual([
      ['1', '3', '2'],
      'lines[2].up',
    ]);
    expect((await stored())[0].lines.map(({ id }) => id)).toEqual([1, 2, 3]);
    for (const _move of ['lines[0].up', 'lines[9].down', 'memo', ''])
      expect(valuesOf(await send(moved, { _move }, 'Save'), '.product')).toEqual(['1', '3', '2']);
    const details = await (await send(moved, {}, 'Save')).follow();

    expect((await stored())[0].lines.map(({ id }) => id)).toEqual([1, 3, 2]);
    expect(
      details
        .$('.history-entry')
        .first()
        .find('tbody tr > *')
        .toArray()
        .map((cell) => details.$(cell).text()),
    ).toEqual(['Lines, Rafter: Position', '2', '3', 'Lines, Nail: Position', '3', '2']);
  });

  it('are made of pasted cells, by name or code and as the locale writes numbers and dates', async () => {
    const cells = 'batten\t1,234\t01/02/2024\r\n\t\t\r\n1\t£2.50\t\r\nN-2\r\n';

    const page = await send(await open(NEW), { customer: 1, '_cells.lines': cells });
    expect([page.status, await stored()]).toEqual([200, []]);
    await send(page, {});

    expect(
      (await stored())[0].lines.map(({ product, quantity, due }) => [product.code, quantity, due]),
    ).toEqual([
      ['B-1', '1234.00', '2024-02-01'],
      ['1', '2.50', null],
      ['N-2', '1.00', null],
    ]);
  });

  it('keep each pasted cell that cannot be read, with its error, and are not saved', async () => {
    const cells = 'Nail\tsome\t31/02/2024\n3\t1\t\tby air\n"<b>\t1';

    const page = await send(await open(NEW), { customer: 1, '_cells.lines': cells }, 'Make rows');

    expect(['.product', '.quantity', '.due'].map((name) => valuesOf(page, name))).toEqual([
      ['Nail', '"3"', '"<b>'],
      ['some', '1', '1'],
      ['31/02/2024', '', ''],
    ]);
    expect(errorsOn(page)).toEqual([
      'No single product has the name or code "Nail". Choose one.',
      'Quantity must be a number, such as 1234.5.',
      'Due must be a date, such as 2024-03-01.',
      'No single product has the name or code "3". Choose one.',
      'There is no column for "by air".',
      'No single product has the name or code ""<b>". Choose one.',
    ]);
    expect(errorsOn(await send(page, {}))).toHaveLength(5);
  });

  it('follow pasted headings, and come after those that the form has', async () => {
    const extra = { 'lines[0].product': 3, '_cells.lines': 'Quantity\tproduct\n7\tRafter' };

    const page = await send(await open(NEW), extra, 'Make rows');

    expect([valuesOf(page, '.product'), valuesOf(page, '.quantity')]).toEqual([
      ['3', '2'],
      ['1', '7'],
    ]);
  });

  it('are made for each of several files, which outlast an error and a detour', async () => {
    const files = [
      new File(['one'], 'a.txt'),
      new File(['x'.repeat(101)], 'large.txt'),
      new File(['two'], 'b.txt'),
    ];
    const body = new FormData();
    body.set('_csrf', await ada.token());
    body.set('name', 'Plans');
    for (const file of files) body.append('_files.attachments', file);

    const refused: Page = await ada.request('/desk/folders/new', { method: 'POST', body });
    expect(errorsOn(refused)).toEqual([expect.stringContaining('"large.txt" is larger')]);
    const customer = await (
      await send(refused, { _new: 'customer', 'attachments[1]._remove': 'true' })
    ).follow();
    await send(await (await send(customer, { name: 'Birch' })).follow(), {});

    const [{ attachments, customer: chosen }] = (await app.repository(Folder).page()).items;
    expect([chosen?.name, ...attachments.map(({ file }) => file.name)]).toEqual(['Birch', 'a.txt', 'b.txt']);
  });
});

describe('a new related record, without a script', () => {
  const typed = { memo: 'Ring first', pin: 'opensesame', 'lines[0].quantity': 'many' };

  it('is chosen in the form that was left, also from a row and from a form that was itself opened so', async () => {
    const customer = await (await send(await open(NEW), { ...typed, _new: 'customer' })).follow();
    const referrer = await (await send(customer, { name: 'Birch', _new: 'referrer' })).follow();
    const customerAgain = await (await send(referrer, { name: 'Cedar' })).follow();
    const invoice = await (await send(customerAgain, {})).follow();
    expect([focusOn(invoice), invoice.$('.notice').text()]).toEqual([['customer'], 'Created.']);
    expect([valuesOf(invoice, '.quantity'), invoice.text.includes('opensesame')]).toEqual([['many'], false]);
    const product = await (await send(invoice, { _new: 'lines[0].product' })).follow();
    const back = await send(product, { name: 'Joist', code: 'J-1' });
    await send(await back.follow(), { 'lines[0].quantity': '4' });

    expect(await stored()).toMatchObject([
      {
        memo: 'Ring first',
        customer: { name: 'Birch' },
        lines: [{ product: { name: 'Joist' }, quantity: '4.00' }],
      },
    ]);
    expect((await app.repository(Customer).find(3))?.referrer?.name).toBe('Cedar');
    expect(valuesOf(await back.follow(), 'memo')).toEqual(['']);
  });

  it('turns cells that were left in their box into rows once', async () => {
    const page = await send(await open(NEW), { '_cells.lines': 'Batten\t2', _new: 'customer' });
    const back = await (await send(await page.follow(), { name: 'Birch' })).follow();

    expect((await send(back, {})).status).toBe(303);
    expect((await stored())[0].lines).toMatchObject([{ product: { name: 'Batten' } }]);
  });

  it('starts with what the narrowed choices ask of it', async () => {
    const page = await (
      await send(await open('/desk/folders/new'), { customer: 1, _new: 'referred' })
    ).follow();

    expect(valuesOf(page, 'referrer')).toEqual(['1']);
  });

  it('can be cancelled, and leads back only within the app', async () => {
    const customer = await (await send(await open(NEW), { ...typed, _new: 'customer' })).follow();
    const elsewhere = await open('/desk/customers/new?_return=//example.com');

    expect(valuesOf(await open(customer.$('a:contains(Cancel)').attr('href')!), 'memo')).toEqual([
      'Ring first',
    ]);
    expect(elsewhere.$('a:contains(Cancel)').attr('href')).toBe('/desk/customers');
    expect((await send(elsewhere, { name: 'Birch' })).location).toBe('/desk/customers/2');
  });

  it('is offered only to those who may create one', async () => {
    const buttons = (page: Page) =>
      page
        .$('[name=_new]')
        .toArray()
        .map(({ attribs }) => attribs.value);

    expect(buttons(await open(NEW))).toContain('lines[0].product');
    expect(buttons(await app.client({ roles: ['Clerk'] }).request(NEW))).toEqual(['customer']);
  });
});

describe('a form whose sign-in has ended', () => {
  async function sendSignedOut(page: Page, button: string) {
    ada.signOut();
    const refusal = await send(
      page,
      { memo: 'Ring first', pin: 'opensesame', 'lines[0].quantity': '5' },
      button,
    );
    return new URL(refusal.location!, app.url).searchParams.get('returnUrl')!;
  }

  it('comes back to its author alone, without the password', async () => {
    const returnUrl = await sendSignedOut(await open(NEW), 'Create');
    const sessions = JSON.stringify(await app.get(DataSource).query('SELECT data FROM purlin_sessions'));

    ada.signIn({ ...ADA, id: 'ben' });
    expect((await open(returnUrl)).text).not.toContain('Ring first');
    ada.signIn(ADA);
    expect((await open(returnUrl.replace('invoices', 'customers'))).$('.form-note').length).toBe(0);
    const page = await open(returnUrl);

    expect([valuesOf(page, 'memo'), valuesOf(page, '.quantity')]).toEqual([['Ring first'], ['5']]);
    expect(page.$('.form-note').text()).toContain('It is not saved yet.');
    expect(['Ring first', 'opensesame'].map((text) => sessions.includes(text))).toEqual([true, false]);
  });

  it('keeps its rows and its version, so that a change made meanwhile is a conflict', async () => {
    const invoice = await app.factory(Invoice).create({ lines: [{ product: 1 }] } as never);
    const returnUrl = await sendSignedOut(await open('/desk/invoices/1/edit'), 'Save');
    await app.repository(Invoice).update(invoice, { memo: 'Paid' });

    ada.signIn(ADA);
    const page = await open(returnUrl);
    expect(page.$('.conflict').text()).toMatch(/Paid\s+Ring first/);
    await send(page, {}, 'Save');

    expect(await stored()).toMatchObject([{ memo: 'Ring first', lines: [{ id: 1, quantity: '5.00' }] }]);
  });

  it('comes back also when the browser has lost all its cookies', async () => {
    const body = new URLSearchParams({ _csrf: await ada.token(), memo: 'Ring first' });
    const refusal = await app.client().request(NEW, { method: 'POST', body });

    const page = await open(new URL(refusal.location!, app.url).searchParams.get('returnUrl')!);

    expect(valuesOf(page, 'memo')).toEqual(['Ring first']);
  });

  it("is not kept for one who never was signed in, or who makes up the token's user", async () => {
    const visitor = app.client();
    const [salt, signature] = (await visitor.token()).split('.');

    for (const _csrf of [`${salt}.${signature}`, `${salt}${'x'.repeat(16)}${btoa('ada')}.${signature}`, '']) {
      const refusal = await visitor.request(NEW, {
        method: 'POST',
        body: new URLSearchParams({ _csrf, memo: 'x' }),
      });
      expect(refusal.location).toBe(`/desk/login?returnUrl=${encodeURIComponent(NEW)}`);
    }
  });
});

describe('a time that comes twice', () => {
  it('is saved as the one that the user picks, which an edit shows and can change', async () => {
    const refused = await send(await open(NEW), { customer: 1, sentAt: '2017-02-18T23:30' });
    const sentAt = async () => (await stored())[0].sentAt?.toISOString();
    const edit = async (extra: Record<string, string>) =>
      send(await open('/desk/invoices/1/edit'), extra, 'Save');
    expect(
      refused
        .$('.repeated-hour input')
        .toArray()
        .map(({ attribs }) => attribs.value),
    ).toEqual(['-02:00', '-03:00']);

    await send(refused, { '_offset.sentAt': '-03:00' });
    await edit({ memo: 'Sent' });
    expect(await sentAt()).toBe('2017-02-19T02:30:00.000Z');
    await edit({ '_offset.sentAt': '-02:00' });
    expect(await sentAt()).toBe('2017-02-19T01:30:00.000Z');
    await edit({ sentAt: '2017-03-01T12:00' });
    expect(await sentAt()).toBe('2017-03-01T15:00:00.000Z');
    expect((await edit({ sentAt: '2017-02-31T24:00', '_offset.sentAt': '-02:00' })).status).toBe(422);
  });
});

describe('a post that is redirected to another site', () => {
  it('stays a redirect for a program, and is acted on once for a browser', async () => {
    const to = 'https://pay.example.com/?a=1&b="2"';
    const body = new URLSearchParams({ _csrf: await ada.token(), _nonce: 'n' });
    const post = (headers = {}) =>
      ada.request(`/desk/pay?to=${encodeURIComponent(to)}`, { method: 'POST', body, headers });
    payments.count = 0;

    const [page, repeat] = [await post({ 'Upgrade-Insecure-Requests': '1' }), await post()];

    expect([page.status, page.headers.get('Refresh'), page.$('a').attr('href')]).toEqual([
      200,
      `0; url=${to}`,
      to,
    ]);
    expect([repeat.status, repeat.location, payments.count]).toEqual([303, to, 1]);
  });
});
