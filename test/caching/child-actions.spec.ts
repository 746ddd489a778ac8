import { Controller, Get, Post, Query, UseGuards } from '@nestjs/common';
import {
  Area,
  Authorize,
  ChildActionOnly,
  content,
  CurrentTempData,
  FromQuery,
  FromRoute,
  OutputCache,
  redirect,
  TempData,
  view,
  WithFilter,
  type ActionContext,
} from 'purlin';
import { serve } from '../support/site.js';

const duration = 60;
let runs = 0;
let views = 0;

const stamp = { onActionExecuted: (context: ActionContext) => void (context.viewData.stamp = 'filtered') };

@Controller('parts')
class PartsController {
  @Get('page/:name') page(@FromRoute('name') name: string, @CurrentTempData() temp: TempData) {
    temp.set('from', 'parent');
    temp.get('from');
    return view(undefined, { name, layout: false });
  }

  @Get('bare/:name') bare(@FromRoute('name') name: string) {
    return view(undefined, { name, layout: false });
  }
  @ChildActionOnly() @Authorize() @Get('private') private() {
    return content('private');
  }
  @ChildActionOnly() @Get('only') only() {
    return content('<only>');
  }
  @Get('open') open() {
    return view('open', { name: 'part' });
  }
  @WithFilter(stamp) @Get('values') values(@FromRoute('tenant') tenant: string, @FromQuery('n') n: number) {
    return view(`${tenant} ${n}`, { name: 'part' });
  }
  @Get('away') away() {
    return redirect('/');
  }
  @Get('loop') loop() {
    return view();
  }
  @Post('post') post() {}
  @UseGuards({ canActivate: () => false }) @Get('guarded') guarded() {
    return content('secret');
  }
  @Get('nest') nest(@Query('a') a: string) {
    return content(a);
  }

  @OutputCache({ duration }) @Get('cached') cached(@FromQuery('n') n: number) {
    return content(`${n}:${++runs}`);
  }
  @OutputCache({ duration, varyByParam: 'none' }) @Get('same') same() {
    return content(String(++runs));
  }
  @OutputCache({ duration, varyByParam: 'n' }) @Get('by-n') byN(@FromQuery('n') n: number) {
    return content(String(n));
  }
  @OutputCache({ duration }) @Get('holder') holder(@FromQuery('name') name: string) {
    return view(undefined, { name });
  }
  @OutputCache({ duration, location: 'server' }) @Get('located') located() {
    return content('');
  }
  @OutputCache({ duration, varyByHeader: 'a' }) @Get('by-header') byHeader() {
    return content('');
  }
}

@Area({ name: 'site', prefix: ':tenant', controllers: [PartsController] })
class SiteArea {}

const site = serve({
  imports: [SiteArea],
  files: {
    'views/shared/part.njk': '<p>{{ model }} {{ stamp }} {{ tempData.peek("from") }}</p>',
    'views/shared/loop.njk': '{{ action("loop") }}',
  },
});

function viewOf(source: string) {
  site.write(`views/shared/view${++views}.njk`, source);
  return `view${views}`;
}

const render = async (source: string, { tenant = 'acme', query = '' } = {}) =>
  (await site.get(`/${tenant}/parts/bare/${viewOf(source)}${query}`)).text;
const failureOf = (source: string) => render(source).then(() => site.lastError);

test('C1 answers 404 at the URL of a ChildActionOnly, and runs any GET action from a view', async () => {
  expect((await site.get('/acme/parts/only')).status).toBe(404);
  expect((await site.get('/acme/parts/private')).status).toBe(404);
  expect(await render('{{ action("only") }}|{{ action("open") }}')).toBe('&lt;only&gt;|<p>open  </p>');
});

test("C2 runs the child's filters, with the parent's TempData and route values, and the caller's over those", async () => {
  const name = viewOf('{{ action("values") }}{{ action("values", { tenant: "other", n: 2 }) }}');
  expect((await site.get(`/acme/parts/page/${name}?n=1`)).text).toBe(
    '<p>acme 1 filtered parent</p><p>other 2 filtered parent</p>',
  );
});

test('C3 refuses a redirect from a child', async () => {
  expect(await failureOf('{{ action("away") }}')).toContain('cannot answer with a redirect');
});

test('leaves out a child that the user may not see', async () => {
  const path = `/acme/parts/bare/${viewOf('[{{ action("private") }}]')}`;
  expect([await site.visitor().text(path), await site.visitor({ id: 1 }).text(path)]).toEqual([
    '[]',
    '[private]',
  ]);
});

test.each([
  ['loop', 'nested 16 deep'],
  ['post', 'not a @Get()'],
  ['guarded', 'Nest runs its guards'],
  ['nest', 'parameter decorators only for a URL'],
])('refuses to run "%s" as a child', async (name, message) => {
  expect(await failureOf(`{{ action("${name}") }}`)).toContain(message);
});

test('O5 keeps a child by its bound values, across pages', async () => {
  const next = runs + 1;
  expect(await render('{{ action("cached", { n: 1 }) }} {{ action("cached", { n: 2 }) }}')).toBe(
    `1:${next} 2:${next + 1}`,
  );
  expect(await render('{{ action("cached", { n: 1 }) }}')).toBe(`1:${next}`);
});

test('O5 keeps tenants apart, and varies by a value that the query gave', async () => {
  const same = (tenant: string) => render('{{ action("same") }}', { tenant });
  const [first, again, other] = [await same('a'), await same('a'), await same('b')];
  expect([again === first, other === first]).toEqual([true, false]);
  const byN = (query: string) => render('{{ action("byN") }}', { query });
  expect([await byN('?n=1'), await byN('?n=2')]).toEqual(['1', '2']);
});

test('O5 does not keep a failed render', async () => {
  const call = '{{ action("holder", { name: "late" }) }}';
  expect(await failureOf(call)).toContain('"late" was not found');
  site.write('views/shared/late.njk', 'here');
  expect(await render(call)).toBe('here');
});

test('O6 refuses settings that mean nothing for a child, and a cached child in a cached child', async () => {
  expect(() => OutputCache({ duration: 0 })).toThrow('more than 0 seconds');
  expect(() => OutputCache({ duration, varyByParam: ' ' })).toThrow('blank varyByParam');
  for (const name of ['located', 'byHeader'])
    expect(await failureOf(`{{ action("${name}") }}`)).toContain(`${name} runs as a child action`);
  const inner = viewOf('{{ action("same") }}');
  expect(await failureOf(`{{ action("holder", { name: "${inner}" }) }}`)).toContain(
    'has @OutputCache, so it cannot run inside',
  );
});

test('A8 refuses Authorize inside a cached child, even for an allowed user', async () => {
  const outer = viewOf(`{{ action("holder", { name: "${viewOf('{{ action("private") }}')}" }) }}`);
  expect((await site.visitor({ id: 1 }).get(`/acme/parts/bare/${outer}`)).status).toBe(500);
  expect(site.lastError).toContain('has @Authorize, so it cannot run inside the cached child action');
});
