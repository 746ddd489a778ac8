import { testApp } from 'purlin/testing';
import { Category } from '../browser/app/areas/shop/models.js';
import { AppModule, root } from '../browser/app/src/app.module.js';

describe('A form that is sent twice', () => {
  const app = testApp(AppModule, { root });
  const client = app.client();
  beforeEach(() => void client.signIn());
  const newPage = () => client.request('/shop/categories/new');

  it('creates one record, and gives each click the same answer with its notice', async () => {
    const page = await newPage();

    const answers = await Promise.all([1, 2, 3].map(() => page.submit({ name: 'Saws' })));
    await answers[0].follow();
    const late = await page.submit({ name: 'Saws' });

    expect([...answers, late].map(({ location }) => location)).toEqual(Array(4).fill('/shop/categories/1'));
    expect((await late.follow()).$('.notice').text()).toBe('Created.');
    expect(await app.count(Category)).toBe(1);
  });

  it('is no conflict with itself when it edits, and no 404 when it deletes', async () => {
    await app.factory(Category).create();

    const edit = await client.request('/shop/categories/1/edit');
    const saved = [await edit.submit({ name: 'Saws' }), await edit.submit({ name: 'Saws' })];
    const remove = await client.request('/shop/categories/1/delete');
    const removed = [await remove.submit(), await remove.submit()];

    expect([...saved, ...removed].map(({ status }) => status)).toEqual([303, 303, 303, 303]);
  });

  it('is a new request once it is changed, or shown anew', async () => {
    const page = await newPage();
    await page.submit({ name: 'Saws' });

    expect((await page.submit({ name: 'Drills' })).location).toBe('/shop/categories/2');
    expect((await (await newPage()).submit({ name: 'Saws' })).status).toBe(422);
  });

  it('is a new request with another file', async () => {
    const page = await newPage();
    const send = async (content: string) => {
      const body = new FormData();
      for (const name of ['_csrf', '_nonce']) body.set(name, String(page.$(`main [name=${name}]`).val()));
      body.set('name', 'Saws');
      body.set('file', new Blob([content]), 'list.csv');
      return (await client.request('/shop/categories/new', { method: 'POST', body })).status;
    };

    expect([await send('one'), await send('one'), await send('two')]).toEqual([303, 303, 422]);
  });

  it('is tried again when it was refused', async () => {
    const taken = await app.factory(Category).create({ name: 'Saws' });
    const page = await newPage();

    const refused = await Promise.all([1, 2].map(() => page.submit({ name: 'Saws' })));
    await app.repository(Category).remove(taken);

    expect(refused.map(({ status }) => status)).toEqual([422, 422]);
    expect((await page.submit({ name: 'Saws' })).status).toBe(303);
  });

  it('gives no answer to someone who has signed out since', async () => {
    const page = await newPage();
    await page.submit({ name: 'Saws' });

    client.signOut();

    expect((await page.submit({ name: 'Saws' })).location).toMatch(/^\/account\/login/);
  });
});
