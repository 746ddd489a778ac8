import { Controller, Get } from '@nestjs/common';
import { load } from 'cheerio';
import { content } from 'purlin';
import { serve, withSite, type Site } from '../support/site.js';
import { AS_JSON } from '../support/visitor.js';
import { Memo, memos, office } from './office.js';

const site = serve(office);
const usual = { ...memos };
afterEach(() => void Object.assign(memos, usual));

const as = (role?: string, at: Site = site) =>
  at.visitor(role ? { id: 1, name: 'ada', roles: [role] } : undefined);

async function found(q: string, role = 'Clerk', at = site) {
  const { json } = await as(role, at).get(`/_search?${new URLSearchParams({ q })}`, AS_JSON);
  const groups = json.groups as { label: string; items: { label: string }[]; isUnanswered: boolean }[];
  return Object.fromEntries(
    groups.map(({ label, items, isUnanswered }) => [
      label,
      isUnanswered ? 'unanswered' : items.map((item) => item.label),
    ]),
  );
}

describe("the top bar's search", () => {
  it('shows a page of matches by model, with links to each record and each list', async () => {
    const $ = load(await as('Clerk').text('/_search?q=jose'));
    const links = $('main a')
      .toArray()
      .map((link) => `${$(link).text()} ${$(link).attr('href')}`);
    expect(links).toEqual([
      'José <b>Silva</b> /office/customers/1',
      'All matches (1) /office/customers?q=jose',
      'Order #1 /office/orders/1',
      'All matches (1) /office/orders?q=jose',
      'Call Jose /office/memos/1',
      'Jose: pay rise /office/memos/2',
      'All matches (3) /office/memos?q=jose',
    ]);
    expect([$('[role=search]').attr('action'), $('[role=search] input').val()]).toEqual(['/_search', 'jose']);
    expect([memos.opened, site.errors]).toEqual([0, []]);
  });

  it('finds a record by its number, and those that refer to it', async () => {
    expect([await found('Order #2'), await found('order #1')]).toEqual([
      { Orders: ['Order #2'] },
      { Orders: ['Order #1', 'Order #2'] },
    ]);
  });

  it('looks in no model or field that the user may not read', async () => {
    expect(Object.keys(await found('jose', 'Driver'))).toEqual(['Orders', 'Memos']);
    expect([await found('hidden@'), await found('pin77', 'Manager')]).toEqual([{}, {}]);
    expect(await found('hidden@', 'Manager')).toEqual({ Customers: ['José <b>Silva</b>'] });
    const $ = load(await as().text('/_search?q=jose'));
    expect([$('main a, [role=search]').length, $('main .hint').text()]).toEqual([0, 'No matches.']);
  });

  it.each(['guard', 'middleware', 'authorize'] as const)(
    "obeys a controller's own %s, for the list and for a record",
    async (kind) => {
      const pathOf = (given: string | { request: { url: string } }) =>
        typeof given === 'string' ? given : given.request.url;
      memos[kind] = (given: never) => !pathOf(given).endsWith('/2');
      expect((await found('jose')).Memos).toEqual(['Call Jose']);
      memos[kind] = (given: never) => /\/\d$/.test(pathOf(given));
      expect(Object.keys(await found('jose'))).toEqual(['Customers', 'Orders']);
    },
  );

  it("keeps to what a list's action asks for, and leaves out one that drops the search", async () => {
    memos.query = async (query) => ({ ...query, filters: { owner: 'ada' } });
    expect((await found('jose')).Memos).toEqual(['Call Jose']);
    memos.query = async () => ({});
    expect(await found('no such words')).toEqual({});
  });

  it('neither reads nor fills the cache of a list', async () => {
    const list = () => as('Clerk').text('/office/customers?q=bob&size=5');
    await found('bob');
    expect(await list()).toContain('Bob Jones');
    expect((await found('bob')).Customers).toEqual(['Bob Jones (Leeds)', 'Bob Jones (York)']);
  });

  it('answers for the other models when one fails, and logs why', async () => {
    memos.query = () => Promise.reject(new Error('The memos are broken.'));
    expect(await found('jose')).toEqual({
      Customers: ['José <b>Silva</b>'],
      Orders: ['Order #1'],
      Memos: 'unanswered',
    });
    expect(site.lastError).toBe('The memos are broken.');
  });

  it('does not wait for a list that never answers', async () => {
    memos.query = () => new Promise(() => undefined);
    await withSite({ ...office, options: { ...office.options, search: { seconds: 0.3 } } }, async (other) => {
      expect((await found('jose', 'Clerk', other)).Memos).toBe('unanswered');
    });
  });

  it('refuses a search that is too long, or is no text', async () => {
    const answers = await Promise.all(
      ['x'.repeat(201), '%00'].map((q) => as('Clerk').get(`/_search?q=${q}`)),
    );
    expect(answers.map(({ status }) => status)).toEqual([400, 400]);
  });

  it("gives way to an app's route, keeps to the base path, and leaves out the models that it is told to", async () => {
    @Controller()
    class PagesController {
      @Get(':slug')
      show() {
        return content("The app's page");
      }
    }
    const options = { ...office.options, search: { except: [Memo] } };
    await withSite(
      { ...office, options, controllers: [PagesController], settings: { BASE_PATH: '/desk' } },
      async (other) => {
        const clerk = as('Clerk', other);
        expect(await clerk.text('/desk/_search')).toBe("The app's page");
        const action = load(await clerk.text('/desk/office/orders'))('[role=search]').attr('action');
        const $ = load(await clerk.text(`${action}?q=jose`));
        expect(
          $('main li:first-child a')
            .toArray()
            .map((link) => link.attribs.href),
        ).toEqual(['/desk/office/customers/1', '/desk/office/orders/1']);
      },
    );
  });

  it('is off until the app turns it on', async () => {
    await withSite({ ...office, options: { ...office.options, search: undefined } }, async (other) => {
      expect((await as('Clerk', other).get('/_search?q=jose')).status).toBe(404);
      expect(await as('Clerk', other).text('/office/orders')).not.toContain('role="search"');
    });
  });
});

describe('a choice of related records', () => {
  const lookUp = async (role: string, text: string) => {
    const user = as(role);
    await user.get('/office/orders/1/edit');
    return (
      await user.post('/office/orders/1/edit', { _lookup: 'customer', '_find.customer': text }, AS_JSON)
    ).json.items;
  };

  it('tells namesakes apart by what the user may read', async () => {
    const options = async (role: string) => {
      const $ = load(await as(role).text('/office/orders/1/edit'));
      return $('option:contains(Bob)')
        .toArray()
        .map((option) => $(option).text());
    };
    expect(await options('Manager')).toEqual([
      'Bob Jones (first@example.com)',
      'Bob Jones (second@example.com)',
    ]);
    expect(await options('Clerk')).toEqual(['Bob Jones (Leeds)', 'Bob Jones (York)']);
    expect(await options('Driver')).toEqual(['Bob Jones (#2)', 'Bob Jones (#3)']);
  });

  it('finds a record by its code, for a user who may open it', async () => {
    const josé = { value: '1', label: 'José <b>Silva</b>', code: 'C-100' };
    expect([await lookUp('Clerk', 'c-1'), await lookUp('Clerk', 'c-100')]).toEqual([
      [josé],
      [{ ...josé, exact: true }],
    ]);
    expect([await lookUp('Driver', 'c-1'), await lookUp('Driver', 'C-100')]).toEqual([[], []]);
    expect(await lookUp('Driver', 'jose')).toEqual([{ value: '1', label: josé.label }]);
  });
});
