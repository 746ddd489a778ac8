import { expect as importedExpect } from '@jest/globals';
import { actAs, json, notFound, redirect, view } from 'purlin';
import {
  actionContextOf,
  editFormOf,
  factory,
  formOf,
  gridQueryOf,
  inMemoryRepository,
  modelOf,
  sessionOf,
  tempDataOf,
  userOf,
  type Factory,
  type InMemoryRepository,
} from 'purlin/testing';
import * as firm from '../stores/firm/models.js';
import { Product } from './app/areas/shop/models.js';
import { ProductsController } from './app/areas/shop/products.controller.js';

let store: InMemoryRepository<Product>;
let products: Factory<Product>;
let controller: ProductsController;

beforeEach(() => {
  store = inMemoryRepository(Product);
  products = factory(Product, {}, { store });
  controller = new ProductsController(store);
});

describe('formOf', () => {
  it('converts text as a request would', async () => {
    const typed = { price: '7.5', stock: ' 3 ', active: 'on', contact: '', checkedAt: '2024-07-01T12:00' };
    const form = await formOf(Product, await products.values().then((values) => ({ ...values, ...typed })), {
      timeZone: 'Europe/Paris',
    });

    expect(form.value).toMatchObject({ price: '7.50', stock: 3, active: true, contact: null });
    expect(form.value.checkedAt).toEqual(new Date('2024-07-01T10:00Z'));
  });

  it('validates every field, or only those that the action accepts', async () => {
    const form = await formOf(Product, { name: '<b>Saw</b>', stock: 'many' });
    const narrow = await formOf(
      Product,
      { name: '<b>Saw</b>', stock: 9 },
      { fields: ['name'], allowMarkup: true },
    );

    expect(form.errors.map(({ field }) => field).sort()).toEqual([
      'category',
      'name',
      'price',
      'status',
      'stock',
    ]);
    expect(narrow.value).toMatchObject({ name: '<b>Saw</b>', stock: 5 });
  });

  it('looks for duplicates and related keys in a store', async () => {
    const { name, category } = await products.create();

    expect(await formOf(Product, { name }, { store })).toHaveFieldError('name', 'already has');
    expect(await formOf(Product, { category: category.code }, { store })).not.toHaveFieldError('category');
    expect(await formOf(Product, { category: 'GONE' }, { store })).toHaveFieldError('category', /no longer/);
    await expect(formOf(Product, { category: 'GONE' })).rejects.toThrow('Give the form the Category itself');
  });

  it('has a twin for edits, which holds only what changed', async () => {
    const product = await products.create();
    const form = await editFormOf(product, { name: product.name, stock: '12345', tags: [], sku: null });

    expect(form.changes).toEqual({ stock: 12345, tags: [], sku: null });
    expect(await controller.update(form)).toRedirectToAction(ProductsController, 'details', product);
    expect(await store.find(product.id)).toEqual({ ...product, ...form.changes });
  });
});

describe('An in-memory repository', () => {
  it('takes related records on trust until it is asked for their model', async () => {
    const values = await factory(Product).values();

    expect(await store.add(values)).toMatchObject({ category: { name: values.category!.name } });
  });

  it('says what to do about a model whose entity is not loaded', () => {
    expect(() => inMemoryRepository(class Loose {})).toThrow('The entity of Loose is not loaded');
  });
});

describe('The builders', () => {
  it('make a grid query', async () => {
    const [first, second] = await products.createMany(2, { stock: (n) => n });
    const result = await controller.index(gridQueryOf(Product, { sort: 'stock', dir: 'desc' }));

    expect(result.model).toMatchObject({ items: [second, first], page: 1, size: 25 });
  });

  it('make a user, a session and TempData', () => {
    expect(userOf({ name: 'clerk', roles: ['Editor'] })).toEqual({
      id: 'clerk',
      name: 'clerk',
      roles: ['Editor'],
    });
    expect(sessionOf({ basket: [1] }).get('basket')).toEqual([1]);
    expect(() => sessionOf({}, { readOnly: true }).set('basket', [])).toThrow('read-only');
    expect(tempDataOf({ Step: 2 }).get('step')).toBe(2);
  });
});

describe('The matchers', () => {
  const invalid = async () => controller.create(await formOf(Product, { name: '' }, { fields: ['name'] }));
  const saved = async () => controller.create(await formOf(Product, await products.values()));
  const invalidText = 'the view "new", status 422, with these errors:\n  name: Name is required.';
  const savedText = 'a redirect to ProductsController.details with { id: 1 }';

  it('pass for what happened, with either expect', async () => {
    expect(await invalid()).toRenderView('new');
    expect(await invalid()).toHaveStatus(422);
    importedExpect(await invalid()).toHaveFieldError('name', 'required');
    expect(await saved()).toRedirectToAction(ProductsController, 'details', { id: 1 });
    expect(controller.new()).toRenderView();
    expect(notFound()).toBeNotFound();
    expect(controller.new().model.addError({ message: 'Closed today.' })).toHaveFormError('Closed');
  });

  it('say what happened instead', async () => {
    const [refused, redirected] = [await invalid(), await saved()];
    const failures: [() => void, string][] = [
      [() => expect(refused).toRenderView('edit'), `Expected: the view "edit"\nReceived: ${invalidText}`],
      [() => expect(refused).not.toRenderView(), `Expected: not a view\nReceived: ${invalidText}`],
      [() => expect(refused).toRedirectToAction(ProductsController, 'index'), invalidText],
      [() => expect(refused).toHaveFieldError('price'), invalidText],
      [() => expect(refused).toHaveFieldError('name', 'too long'), 'an error on "name" saying "too long"'],
      [() => expect(refused).toHaveFormError(), invalidText],
      [() => expect(redirected).toRenderView(), savedText],
      [() => expect(redirected).toRedirectToAction(ProductsController, 'index'), savedText],
      [() => expect(redirected).toRedirectToAction(ProductsController, 'details', { id: 2 }), savedText],
      [() => expect(redirect('/away')).toBeNotFound(), 'Expected: status 404\nReceived: a redirect to /away'],
      [() => expect(json({})).toBeNotFound(), 'a json result, status 200'],
      [() => expect(view()).toRenderView('index'), 'write toRenderView() with none'],
      [() => modelOf(redirected), savedText],
    ];

    for (const [check, message] of failures) expect(check).toThrow(message);
    expect(modelOf(refused).errors).toHaveLength(1);
  });

  it('never pass under .not by mistake', async () => {
    const result: unknown = await invalid();

    expect(() => expect(invalid()).not.toRenderView()).toThrow('a promise. Await it');
    expect(() => expect(result).not.toHaveFieldError('nmae')).toThrow('Product has no field "nmae"');
  });
});

describe('With rights and tenants', () => {
  const setUp = async () => {
    const memory = inMemoryRepository(firm.Product);
    const [companies, goods, orders] = [
      factory(firm.Company, {}, { store: memory.of(firm.Company) }),
      factory(firm.Product, {}, { store: memory }),
      factory(firm.Order, {}, { store: memory.of(firm.Order) }),
    ];
    const north = await companies.create();
    return { memory, goods, orders, north, user: userOf({ roles: ['Clerk'], company: north }) };
  };
  const tenantsOf = (order: firm.Order, memory: InMemoryRepository<firm.Product>) =>
    Promise.all(
      [order, ...order.lines].map(async ({ product }) => (await memory.find(product.id))!.company.id),
    );

  it('a factory keeps a record and all that it refers to in one tenant', async () => {
    const { memory, goods, orders, north } = await setUp();

    const usual = (await goods.create()).company.id;
    const product = await goods.create({ company: north });

    expect(usual).not.toBe(north.id);
    expect(await tenantsOf(await orders.create(), memory)).toEqual([usual, usual, usual]);
    const order = await orders.change(await orders.create({ product }));
    expect(await tenantsOf(order, memory)).toEqual([north.id, north.id, north.id]);
    expect(await goods.values()).not.toHaveProperty('company');
  });

  it('a factory works for whoever is acting', async () => {
    const { memory, goods, orders, north, user } = await setUp();
    await goods.create();

    await actAs({ user }, async () => {
      const product = await goods.create({ cost: '3.00' });

      expect(product).toMatchObject({ company: { id: north.id }, cost: '3.00' });
      expect((await memory.page()).items).toMatchObject([{ id: product.id, cost: undefined }]);
      expect(Object.keys(await goods.values())).toEqual(['name', 'supply']);
      expect((await orders.createMany(2)).map(({ locked }) => locked)).toEqual([false, false]);
      expect((await orders.create({ locked: true })).locked).toBe(true);
      expect((await factory(firm.Product).create()).company.id).toBe(north.id);
    });
  });

  it('a form and a context are those of whoever is acting', async () => {
    const { memory, north, user } = await setUp();

    await actAs({ user, items: new Map([['shift', 'late']]) }, async () => {
      const form = await formOf(firm.Product, { name: 'Saw', price: '1.00', cost: '1.00' });
      const saw = await memory.add(form.value);
      const edit = await editFormOf(saw, { name: 'Bow saw', price: '2.00' }, { store: memory });

      expect(saw).toMatchObject({ company: { id: north.id }, price: '5.00' });
      expect(edit.changes).toEqual({ name: 'Bow saw' });
      expect(actionContextOf().user).toEqual(user);
      expect(actionContextOf().items.get('shift')).toBe('late');
    });
    expect((await memory.find(1))!.cost).toBeNull();
  });
});
