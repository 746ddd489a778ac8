import { jest } from '@jest/globals';
import { Controller, Get, Post } from '@nestjs/common';
import {
  addRecord,
  Area,
  Authorize,
  CachedOutputs,
  content,
  FromContext,
  IgnoreAntiforgeryToken,
  OutputCache,
  OutputCacheStore,
  redirect,
  removeRecord,
  UnitOfWork,
  updateRecord,
  view,
  WithFilter,
  type ActionContext,
  type CachedOutput,
} from 'purlin';
import { DataSource } from 'typeorm';
import { createNotes, Note, NoteEntity } from '../support/notes.js';
import { Gate, serve, withSite, type SitePlan } from '../support/site.js';

const duration = 60;
const LOCATIONS = ['any', 'server', 'server-and-client', 'client', 'downstream', 'none'] as const;

let runs = 0;
let hooks: string[] = [];
let before: (context: ActionContext) => unknown;
beforeEach(() => void (before = () => {}));
afterEach(() => void jest.restoreAllMocks());

const fresh = () => content(String(++runs));
const logger = {
  onAuthorization: () => void hooks.push('authorization'),
  onActionExecuting: () => void hooks.push('action'),
  onResultExecuting: () => void hooks.push('result'),
};

@OutputCache({ duration })
@Controller()
class PagesController {
  @Get('all/:id') all() {
    return fresh();
  }
  @IgnoreAntiforgeryToken() @Post('all/:id') post() {
    return fresh();
  }
  @OutputCache({ duration, varyByParam: 'none' }) @Get('none') none() {
    return fresh();
  }
  @OutputCache({ duration, varyByParam: 'a;b' }) @Get('some') some() {
    return fresh();
  }
  @WithFilter(logger) @Get('filtered') filtered() {
    return fresh();
  }
  @Authorize({ roles: 'a' }) @Get('closed') closed() {
    return fresh();
  }
  @Get('form') form() {
    return view(++runs);
  }
  @Get('plain') plain() {
    return { run: ++runs };
  }
  @Get('saved') saved() {
    return redirect('/form?saved').notice('Saved.');
  }

  @OutputCache({
    duration,
    varyByHeader: 'X-Size',
    varyByCustom: ({ request }) => String(request.get('X-Custom')),
  })
  @Get('varied')
  varied() {
    return fresh();
  }

  @OutputCache({ duration, tags: [Note, 'prices'] })
  @Get('any/:id')
  async any(@FromContext((context) => context) context: ActionContext) {
    const made = fresh();
    await before(context);
    return context.result ?? made;
  }
}

const located = LOCATIONS.map((location) => {
  @Controller(`at/${location}`)
  class LocatedController {
    @OutputCache({ duration, location }) @Get() index() {
      return fresh();
    }
  }
  return LocatedController;
});

@Area({ name: 'site', prefix: '', controllers: [PagesController, ...located], entities: [NoteEntity] })
class SiteArea {}

const plan: SitePlan = {
  imports: [SiteArea],
  tables: createNotes,
  files: { 'views/shared/form.njk': '<b>run {{ model }}</b>{% call form() %}{% endcall %}' },
};
const site = serve(plan);

/** The same letter for the same output: "aab" is a miss, a hit and a miss. */
async function pattern(...requests: (string | (() => Promise<{ text: string }>))[]) {
  const texts: string[] = [];
  for (const request of requests)
    texts.push((await (typeof request === 'string' ? site.get(request) : request())).text);
  return texts.map((text) => 'abcdefgh'[[...new Set(texts)].indexOf(text)]).join('');
}

test('O1 keys a page by its path and the varied query values', async () => {
  expect(await pattern('/all/1?a=1&b=2', '/all/1?b=2&a=1', '/all/1?a=2&b=2', '/all/2?a=1&b=2')).toBe('aabc');
  expect(await pattern('/none?a=1', '/none?a=2')).toBe('aa');
  expect(await pattern('/some?a=1', '/some?a=1&c=3', '/some?a=1&B=2')).toBe('aab');
});

test("does not take a look-up or a file at a page's URL for the page", async () => {
  expect(await pattern('/none', '/none?_lookup=a', '/none?_file=a', '/none?_=123')).toBe('abca');
});

test('O1 needs a duration, and keeps a page no longer', async () => {
  expect(() => OutputCache({} as never)).toThrow('needs a duration');
  const later = () => {
    jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 61_000);
    return site.get('/all/old');
  };
  expect(await pattern('/all/old', later)).toBe('ab');
});

test('O2 runs only the authorization filters on a hit', async () => {
  await site.get('/filtered');
  hooks = [];
  await site.get('/filtered');
  expect(hooks).toEqual(['authorization']);
});

test('O2 varies by header and by a function', async () => {
  const sent = (headers: Record<string, string>) => () => site.get('/varied', headers);
  expect(
    await pattern(
      sent({ 'x-size': 's' }),
      sent({ 'x-size': 's', 'x-other': '1' }),
      sent({ 'x-size': 'l' }),
      sent({ 'x-size': 's', 'x-custom': '1' }),
    ),
  ).toBe('aabc');
});

test('O3 never caches a post, keeps hosts apart, and serves HEAD', async () => {
  const post = () => site.visitor().post('/all/3');
  expect(
    await pattern('/all/3', post, post, () => site.get('/all/3', { host: 'other.test' }), '/all/3'),
  ).toBe('abcda');
  const count = runs;
  expect((await site.visitor().send('HEAD', '/all/3')).status).toBe(200);
  expect(runs).toBe(count);
});

test.each<[string, typeof before]>([
  ['is not a 200', (context) => (context.result = content(String(runs), { status: 202 }))],
  ['sets a cookie', ({ response }) => response.cookie('a', '1')],
  ['reads the session', (context) => context.session()],
  ['writes TempData', ({ tempData }) => tempData.set('a', 1)],
])('O3 does not keep a page that %s', async (_, deed) => {
  before = deed;
  expect(await pattern('/any/personal', '/any/personal')).toBe('ab');
});

test.each([
  ['any', 'public, max-age=60', 'aa'],
  ['server', 'private, no-cache', 'aa'],
  ['server-and-client', 'private, max-age=60', 'aa'],
  ['client', 'private, max-age=60', 'ab'],
  ['downstream', 'public, max-age=60', 'ab'],
  ['none', 'private, no-cache', 'ab'],
])('O4 at the location %s sends "%s"', async (location, control, expected) => {
  expect(await pattern(`/at/${location}`, `/at/${location}`)).toBe(expected);
  expect((await site.get(`/at/${location}`)).headers['cache-control']).toBe(control);
});

test('A6 checks the user again on each hit, and lets no shared cache keep the page', async () => {
  const ann = site.visitor({ id: 'ann', roles: ['a'] });
  expect(
    await pattern(
      () => ann.get('/closed'),
      () => ann.get('/closed'),
    ),
  ).toBe('aa');
  expect((await ann.get('/closed')).headers['cache-control']).toMatch(/^private/);
  expect((await site.get('/closed')).status).toBe(302);
  expect((await site.visitor({ id: 'ann', roles: [] }).get('/closed')).status).toBe(403);
});

test("A7 never serves one user's page to another", async () => {
  const as = (id: string) => () => site.visitor({ id }).get('/all/user');
  expect(await pattern(as('ann'), as('bob'), '/all/user', as('ann'))).toBe('abca');
});

test('gives each visitor of a cached form a token of their own', async () => {
  const [one, two] = [site.visitor(), site.visitor()];
  const pages = [await one.get('/form'), await two.get('/form')];
  expect(pages.map(({ text }) => /run \d+/.exec(text)?.[0])).toEqual([`run ${runs}`, `run ${runs}`]);
  expect(pages[1].headers['cache-control']).toMatch(/^private/);
  expect(one.token).not.toBe(two.token);
  expect(one.cookies).not.toEqual(two.cookies);
});

test('neither hides a notice behind a cached page, nor keeps one', async () => {
  const visitor = site.visitor();
  await site.get('/form?saved');
  await visitor.get('/saved');
  expect(await visitor.text('/form?saved')).toContain('Saved.');
  expect((await site.get('/form?saved')).text).not.toContain('Saved.');
});

test('keeps a plain value, and the headers that the action set', async () => {
  expect(await pattern('/plain', '/plain')).toBe('aa');
  expect((await site.get('/plain')).json).toEqual({ run: runs });
  before = ({ response }) => response.setHeader('X-Run', runs);
  await site.get('/any/header');
  expect((await site.get('/any/header')).headers['x-run']).toBe(String(runs));
});

test("evicts a tag by name, and a model's tag on each kind of write", async () => {
  const table = site.app.get(DataSource).getRepository(Note);
  let note: Note;
  const writes = [
    () => site.app.get(CachedOutputs).evict('prices'),
    async () => (note = await addRecord(table, Object.assign(new Note(), { title: 'a' }))),
    async () => (note = await updateRecord(table, note, { title: 'b' })),
    () => removeRecord(table, note),
    () => table.insert({ title: 'c' }),
  ];
  for (const write of writes) {
    expect(await pattern('/any/tag', '/any/tag', () => write().then(() => site.get('/any/tag')))).toBe('aab');
  }
});

test('evicts when a transaction commits, and keeps no page that a write overtook', async () => {
  const table = site.app.get(DataSource).getRepository(Note);
  let during = '';
  await site.app.get(UnitOfWork).run(async () => {
    await table.insert({ title: 'd' });
    during = (await site.get('/any/commit')).text;
  });
  expect((await site.get('/any/commit')).text).not.toBe(during);

  const gate = new Gate();
  before = () => gate.pass();
  const slow = site.get('/any/overtaken');
  await gate.reachedBy(1);
  await table.insert({ title: 'e' });
  gate.open();
  expect(await pattern(() => slow, '/any/overtaken')).toBe('ab');
});

test('drops the least recently used pages to stay within its size', async () => {
  await withSite({ ...plan, options: { outputCache: { maxBytes: 1200 } } }, async (small) => {
    expect(await pattern(...[1, 2, 1, 3, 1, 2].map((id) => () => small.get(`/all/${id}`)))).toBe('abacad');
  });
});

test("uses the app's own store", async () => {
  const kept = new Map<string, CachedOutput>();
  const useValue = {
    get: async (key: string) => kept.get(key),
    set: async (key: string, output: CachedOutput) => void kept.set(key, output),
  };
  await withSite({ ...plan, providers: [{ provide: OutputCacheStore, useValue }] }, async (own) => {
    await own.get('/all/1');
    for (const output of kept.values()) output.body = 'from the store';
    expect((await own.get('/all/1')).text).toBe('from the store');
  });
});
