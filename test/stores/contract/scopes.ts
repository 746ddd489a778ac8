import { actAs, addRecord, findPage, TypeOrmRepository, updateRecord, type Scope } from 'purlin';
import { userOf } from 'purlin/testing';
import { Company, Fair, Order, Product } from '../firm/models.js';
import { problemsOf, type EmptyStore, type TestStore } from '../stores.js';

export function scopesContract(emptyStore: EmptyStore) {
  let store: TestStore;
  let saw: Product, axe: Product, first: Order;
  const table = () => store.dataSource!.getRepository(Order);
  const codes = async (scope: Scope<Order>, query = {}) =>
    (await findPage(table(), query, scope)).items.map(({ code }) => code).join('');

  beforeEach(async () => {
    store = await emptyStore();
    const company = await store.of(Company).add({ name: 'North' });
    [saw, axe] = [
      await store.of(Product).add({ company, name: 'Saw' }),
      await store.of(Product).add({ company, name: 'Axe' }),
    ];
    first = await store.of(Order).add({ code: 'A', product: saw, owner: 'ann' });
    await store.of(Order).add({ code: 'B', product: axe, owner: 'bob' });
    await store.of(Order).add({ code: 'C', product: axe });
  });

  it('with paths through references, lists of values and alternatives', async () => {
    for (const query of [{}, { keys: [1, 2, 3] }]) {
      expect(await codes({ 'product.name': 'Axe' }, query)).toBe('BC');
      expect(await codes({ 'product.company.name': 'North', owner: ['ann', null] }, query)).toBe('AC');
      expect(
        await codes({ $or: [{ owner: 'bob' }, { 'product.name': ['Saw', 'Adze'] }], amount: 1 }, query),
      ).toBe('AB');
    }
    for (const nothing of [
      { owner: [] },
      { $or: [] },
      { 'product.name': undefined },
      { $or: [{ owner: undefined }] },
    ])
      expect(await codes(nothing)).toBe('');
    await expect(codes({ 'product.nmae': 'Axe' })).rejects.toThrow('Product has no field "nmae"');
    await expect(codes({ 'lines.margin': 1 })).rejects.toThrow('A scope cannot use Order.lines.margin');
  });

  it('which a write cannot leave', async () => {
    const scope = { 'product.name': 'Saw' };
    const outside = [{ field: 'product', message: 'Product cannot be set to this here.' }];

    expect(await problemsOf(addRecord(table(), { product: axe }, scope))).toEqual(outside);
    expect(await problemsOf(updateRecord(table(), first, { product: axe }, scope))).toEqual(outside);
    expect(await addRecord(table(), { product: saw, code: 'D' }, scope)).toMatchObject({ code: 'D' });
    expect(await codes({})).toBe('ABCD');
  });

  it('as a list from a repository, through a many-to-many too', async () => {
    class Fairs extends TypeOrmRepository<Fair> {
      protected override scope() {
        return [{ products: saw.id }, { name: 'Open' }];
      }
    }
    const fairs = new Fairs(store.dataSource!, Fair);
    for (const [name, products] of [
      ['Saws', [saw]],
      ['Axes', [axe]],
      ['Open', []],
    ] as const)
      await fairs.add({ name, products: [...products] });

    expect(await actAs({ user: userOf() }, () => fairs.page())).toMatchObject({
      total: 2,
      items: [{ name: 'Saws' }, { name: 'Open' }],
    });
  });
}
