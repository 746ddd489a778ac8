import { testApp, type TestResponse } from 'purlin/testing';
import { Category, Kit, Part, Product, Supplier } from '../browser/app/areas/shop/models.js';
import { AppModule, root } from '../browser/app/src/app.module.js';

const app = testApp(AppModule, { root });
const client = app.client();
beforeEach(() => void client.signIn());

const differences = ({ $ }: TestResponse) =>
  $('.conflict tbody tr')
    .toArray()
    .map((row) =>
      $(row)
        .children()
        .toArray()
        .map((cell) => $(cell).text()),
    );

describe('The error summary', () => {
  it('says which row a message is about, counting the rows as they are shown', async () => {
    const { code } = await app.factory(Supplier).create();
    const extra = { 'parts[7].supplier': code, 'parts[7].quantity': '0' };

    const { $ } = await (await client.request('/shop/kits/new')).submit({ name: 'Starter' }, { extra });

    expect($('.error-summary a').text()).toMatch(/^Row 2: Quantity /);
    expect($($('.error-summary a').attr('href')).attr('name')).toBe('parts[7].quantity');
  });
});

describe('The page of a conflict', () => {
  it('shows what is saved beside what was typed, and saves again on purpose', async () => {
    const [saws, drills] = await app
      .factory(Category)
      .createMany(2, { name: (n) => ['Saws', 'Drills'][n - 1] });
    const product = await app
      .factory(Product)
      .create({ name: 'Saw', price: '10.00', stock: 1, active: true, notes: null, category: saws });
    const mine = await client.request('/shop/products/1/edit');
    await app
      .repository(Product)
      .update(product, { price: '1200.00', stock: 5, notes: '<b>Sharp', category: drills });

    const conflict = await mine.submit({ price: '11.50', stock: 5, active: false });

    expect(conflict.status).toBe(409);
    expect(differences(conflict)).toEqual([
      ['Price', '1,200.00', '11.50'],
      ['Active', 'Yes', 'No'],
      ['Notes', '<b>Sharp', 'Blank'],
      ['Category', 'Drills', 'Saws'],
    ]);
    expect((await app.reload(product))!.price).toBe('1200.00');
    expect((await conflict.submit({ category: drills })).status).toBe(303);
    expect(await app.reload(product)).toMatchObject({
      price: '11.50',
      active: false,
      notes: null,
      category: { id: 2 },
    });
  });

  it('shows text that could not be read as it was typed, and no password', async () => {
    const supplier = await app.factory(Supplier).create({ code: 'BO', name: 'Bolt' });
    const mine = await client.request('/shop/suppliers/BO/edit');
    await app.repository(Supplier).update(supplier, { pin: 'their-secret' });

    const conflict = await mine.submit({ name: '<i>Nut', pin: 'my-secret' });

    expect([conflict.status, differences(conflict)]).toEqual([409, [['Name', 'Bolt', '<i>Nut']]]);
    expect(conflict.text).not.toContain('-secret');
  });

  it('also follows a save that came between reading and writing', async () => {
    await app.factory(Category).create({ name: 'Saws', parent: null });
    const mine = await client.request('/shop/categories/1/edit');
    const repository = app.repository(Category);
    const update = repository.update.bind(repository);
    repository.update = async (original, changes) => {
      repository.update = update;
      await update(original, { name: 'Theirs' });
      return update(original, changes);
    };

    const conflict = await mine.submit({ name: 'Mine' });

    expect([conflict.status, differences(conflict)]).toEqual([409, [['Name', 'Theirs', 'Mine']]]);
    expect((await conflict.submit()).status).toBe(303);
  });

  it('covers embedded fields, many-to-many and rows, and nothing that is not on the form', async () => {
    const [ash, elm, fir, oak] = await app
      .factory(Supplier)
      .createMany(4, { name: (n) => ['Ash', 'Elm', 'Fir', 'Oak'][n - 1] });
    const partOf = (supplier: Supplier, more = {}) => Object.assign(new Part(), { supplier }, more);
    const kit = await app.repository(Kit).add({
      name: 'Starter',
      shelf: { aisle: 'A', level: 1 },
      sellers: [ash],
      parts: [partOf(ash), partOf(elm), partOf(fir)],
    });
    const mine = await client.request('/shop/kits/1/edit');
    const [first, , third] = kit.parts;
    await app.repository(Kit).update(kit, {
      margin: 'handsome',
      shelf: { aisle: 'B', level: 1 },
      sellers: [ash, elm],
      parts: [partOf(ash, { id: first.id, quantity: 5, cost: 123456 }), third, partOf(oak)],
    });

    const conflict = await mine.submit({ 'parts[0].quantity': 3 });

    expect(differences(conflict)).toEqual([
      ['Shelf: Aisle', 'B', 'A'],
      ['Sellers', expect.stringMatching(/^(Ash, Elm|Elm, Ash)$/), 'Ash'],
      ['Parts, row 1: Quantity', '5', '3'],
      ['Parts, row 2', 'No such row', 'Elm · 1'],
      ['Parts', 'Oak · 1', 'No such row'],
    ]);
    expect(conflict.text).not.toMatch(/handsome|123,?456/);
    for (const { attribs } of conflict.$('.conflict a')) expect(conflict.$(attribs.href)).toHaveLength(1);
    expect((await conflict.submit()).status).toBe(303);
    const { parts } = (await app.reload(kit))!;
    expect(parts.map(({ supplier, quantity }) => `${quantity} ${supplier.name}`).sort()).toEqual([
      '1 Elm',
      '1 Fir',
      '1 Oak',
      '3 Ash',
    ]);
  });
});
