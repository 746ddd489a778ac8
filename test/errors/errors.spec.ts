import { join } from 'node:path';
import {
  Controller,
  ForbiddenException,
  Get,
  NotFoundException,
  Post,
  UnauthorizedException,
} from '@nestjs/common';
import { load } from 'cheerio';
import {
  Area,
  content,
  ErrorLog,
  FromContext,
  HandleError,
  notFound,
  status,
  view,
  WithFilter,
  type ActionContext,
  type PurlinOptions,
} from 'purlin';

import { serve, withSite, type SitePlan } from '../support/site.js';
import { AS_JSON } from '../support/visitor.js';

class StockError extends Error {}
class SoldOutError extends StockError {}

let act: (context: ActionContext) => unknown;
const throwing = (error: unknown) => (act = () => Promise.reject(error));
beforeEach(() => throwing(new Error('The secret cause')));

const Context = () => FromContext((context) => context);
const mend = {
  onException: (context: ActionContext) =>
    void Object.assign(context, { exceptionHandled: true, result: content('mended') }),
};

@HandleError({ exception: StockError, view: 'by-controller', layout: false })
@Controller()
class FaultsController {
  @Get() index(@Context() context: ActionContext) {
    return act(context);
  }
  @Post() save() {}

  @HandleError({ exception: SoldOutError, view: 'by-action', layout: 'plain' })
  @Get('near')
  near(@Context() context: ActionContext) {
    return act(context);
  }

  @HandleError({ view: 'by-action', order: -5 })
  @Get('ordered')
  ordered(@Context() context: ActionContext) {
    return act(context);
  }

  @WithFilter(mend) @Get('mended') mended(@Context() context: ActionContext) {
    return act(context);
  }
  @HandleError({ view: 'model', layout: false }) @Get('model') model(@Context() context: ActionContext) {
    return act(context);
  }
  @HandleError({ view: 'broken' }) @Get('twice') twice(@Context() context: ActionContext) {
    return act(context);
  }
  @Get('parent') parent() {
    return view();
  }
}

@Area({ name: 'faults', controllers: [FaultsController] })
class FaultsArea {}

const plan: SitePlan = {
  imports: [FaultsArea],
  files: {
    'views/shared/by-controller.njk': 'controller',
    'views/shared/by-action.njk': 'action',
    'views/shared/plain.njk': '[{{ renderBody() }}]',
    'views/shared/model.njk':
      '{{ model.controller }}.{{ model.action }}: {{ model.error.message }}|{{ tempData.get("t") }}|{{ bag }}',
    'views/shared/parent.njk': 'before {{ action("near") }}',
    'views/shared/broken.njk': 'one\ntwo\n{{ model.missing() }}\nfour',
    'views/shared/outer.njk': '{{ partial("broken") }}',
    'views/shared/unparsed.njk': 'one\n{% if %}',
    'views/shared/misspelt.njk': '{{ t("One") }}\n{{ model | uper }}',
    'views/shared/unclosed.njk': 'one\n{% if model %}\n',
    'views/shared/errors/410.njk': 'Gone for good: {{ model.message }}',
  },
  setUp: (app) =>
    app.use('/middleware', (_: unknown, __: unknown, next: (error: Error) => void) =>
      next(new Error('Early')),
    ),
};
const site = serve(plan);
const developers = serve({ ...plan, options: { errors: {} } });

describe('HandleError', () => {
  test('H1 takes its type and subclasses, and leaves other errors alone', async () => {
    throwing(new SoldOutError());
    expect(await site.get('/faults')).toMatchObject({ status: 500, text: 'controller' });
    throwing(new TypeError());
    expect((await site.get('/faults')).text).toContain('<h1>Something went wrong');
  });

  test('H1 does nothing in a child action, when already handled, or when details are shown', async () => {
    throwing(new SoldOutError());
    expect((await site.get('/faults/parent')).text).toBe('controller');
    expect((await site.get('/faults/mended')).text).toBe('mended');
    expect((await developers.get('/faults')).text).toContain('developer-error');
  });

  test('H2 leaves an HTTP error its status, even when it is wrapped', async () => {
    throwing(new StockError('Outer', { cause: new NotFoundException('No such thing') }));
    expect(await site.get('/faults')).toMatchObject({
      status: 404,
      text: expect.stringContaining('No such thing'),
    });
    throwing(new UnauthorizedException());
    expect((await site.get('/faults/model')).status).toBe(401);
  });

  test('H3 clears the response, and gives the view the error, its place and TempData, but no view data', async () => {
    act = ({ response, tempData, viewData }) => {
      response.setHeader('X-Half', 'done').cookie('half', 'done');
      tempData.set('t', 'kept');
      viewData.bag = 'lost';
      throw new Error('Oops');
    };
    const response = await site.get('/faults/model');
    expect(response).toMatchObject({ status: 500, text: 'faults.model: Oops|kept|' });
    expect(JSON.stringify(response.headers)).not.toContain('half');
  });

  test('H4 asks the nearest first, unless an order says otherwise', async () => {
    throwing(new SoldOutError());
    expect((await site.get('/faults/near')).text).toBe('[action]');
    expect((await site.get('/faults/ordered')).text).toBe('controller');
    throwing(new StockError());
    expect((await site.get('/faults/near')).text).toBe('controller');
  });

  test.each(['/faults', '/faults/model', '/faults/mended', '/faults/parent', '/middleware'])(
    'H5 reports the error of %s once',
    async (path) => {
      await site.get(path);
      expect(site.errors).toMatchObject([
        { status: 500, error: { message: expect.stringMatching(/secret|Early/) } },
      ]);
    },
  );

  test('H5 answers a JSON caller with problem+json', async () => {
    const response = await site.get('/faults/model', AS_JSON);
    expect(response.headers['content-type']).toContain('application/problem+json');
    const { reference } = site.errors[0];
    expect(response.json).toEqual({
      type: 'about:blank',
      title: 'Something went wrong',
      status: 500,
      reference,
    });
    expect((await site.get('/nowhere', AS_JSON)).json).toMatchObject({ status: 404 });
  });

  test('H5 has a page for each status, which the app may replace', async () => {
    act = () => status(410, '<sold>');
    expect(await site.get('/faults')).toMatchObject({
      status: 410,
      text: expect.stringContaining('Gone for good: &lt;sold&gt;'),
    });
    throwing(new ForbiddenException('Not yours'));
    expect(await site.get('/faults')).toMatchObject({
      status: 403,
      text: expect.stringContaining('Not yours'),
    });
  });
});

describe('error pages', () => {
  test('show the reference that the log has, and not the cause', async () => {
    const { text } = await site.get('/faults');
    expect(text).toContain(`<code>${site.errors[0].reference}</code>`);
    expect(text).not.toContain('secret');
  });

  test.each([
    ['/nowhere', 404],
    ['/assets/none.css', 404],
    ['/assets/..%2fpackage.json', 404],
    ['/middleware', 500],
  ])('answer %s with %d, in the layout', async (path, status) => {
    expect(await site.get(path)).toMatchObject({ status, text: expect.stringContaining('class="top-bar"') });
  });

  test('answer a broken JSON body with 400', async () => {
    const response = await site
      .visitor()
      .send('POST', '/faults', { 'content-type': 'application/json' }, '{');
    expect(response.json).toMatchObject({ status: 400 });
  });

  test.each([undefined, null, 'text', { statusCode: 200 }])(
    'answer 500 when %j is thrown',
    async (thrown) => {
      throwing(thrown);
      for (const one of [site, developers])
        expect(await one.get('/faults')).toMatchObject({
          status: 500,
          text: expect.stringContaining('purlin'),
        });
    },
  );

  test("fall back on the default page when HandleError's view fails", async () => {
    expect((await site.get('/faults/twice')).text).toContain('<h1>Something went wrong');
    expect(site.errors).toHaveLength(2);
  });

  test('fall back on a static page, with the true status, when the layout and the log fail too', async () => {
    const log = { provide: ErrorLog, useValue: { report: () => Promise.reject(new Error('No log')) } };
    await withSite(
      { ...plan, files: { 'views/shared/_layout.njk': '{{ nothing() }}' }, providers: [log] },
      async (broken) => {
        expect(await broken.get('/faults')).toMatchObject({
          status: 500,
          text: expect.stringMatching(/Reference: <code>\w{12}/),
        });
        expect((await broken.get('/nowhere')).status).toBe(404);
        act = () => notFound();
        expect(await broken.get('/faults')).toMatchObject({
          status: 404,
          text: expect.stringContaining('Page not found'),
        });
      },
    );
  });
});

describe('modes', () => {
  const remote = { host: 'shop.example.test' };
  const showsCause = async (response: Promise<{ text: string }>) =>
    (await response).text.includes('secret cause');
  const inMode = (errors: PurlinOptions['errors'], settings = {}) => ({
    ...plan,
    options: { errors },
    settings,
  });

  test('remote-only, the default in development, shows details at this machine', async () => {
    expect(await showsCause(developers.get('/faults'))).toBe(true);
    expect((await developers.get('/faults', AS_JSON)).json.stack).toContain('errors.spec.ts');
  });

  test.each([
    remote,
    { 'x-forwarded-for': '127.0.0.1' },
    { forwarded: 'for=192.0.2.1' },
    { via: '1.1 proxy' },
  ])('remote-only is not fooled by a proxy at this machine that sends %j', async (headers) =>
    expect(await showsCause(developers.get('/faults', headers as never))).toBe(false),
  );

  test('production shows none by default, except to the named role', async () => {
    await withSite(inMode({ detailsRole: 'Dev' }, { NODE_ENV: 'production' }), async (live) => {
      expect(await showsCause(live.get('/faults'))).toBe(false);
      expect(await showsCause(live.get('/faults', AS_JSON))).toBe(false);
      expect(await showsCause(live.visitor({ id: 1, roles: ['Admin'] }).get('/faults'))).toBe(false);
      expect(await showsCause(live.visitor({ id: 1, roles: ['Dev'] }).get('/faults', remote))).toBe(true);
    });
  });

  test('off shows them to everyone', async () => {
    await withSite(inMode({ mode: 'off' }), async (open) =>
      expect(await showsCause(open.get('/faults', remote))).toBe(true),
    );
  });
});

describe("the developer's page", () => {
  async function fault() {
    const $ = load((await developers.get('/faults')).text);
    return { place: $('h2').first().text().replace(/.*\//, ''), line: $('.at-fault').text().trim() };
  }

  test('shows the line of code', async () => {
    throwing(new Error('Right here'));
    expect((await fault()).line).toBe("throwing(new Error('Right here'));");
  });

  test('shows the TypeScript behind compiled code', async () => {
    const source = 'type A = 1;\ntype B = 2;\nthrow new Error("compiled" as string);';
    developers.write('a.ts', source);
    developers.write('dist/a.js', 'throw new Error("compiled");');
    developers.write('dist/a.js.map', JSON.stringify({ version: 3, sources: ['../a.ts'], mappings: 'AAEA' }));
    throwing(
      Object.assign(new Error('x'), { stack: `Error: x\n    at ${join(developers.root, 'dist/a.js')}:1:7` }),
    );
    expect(await fault()).toEqual({ place: 'a.ts:3', line: 'throw new Error("compiled" as string);' });
  });

  test.each([
    ['broken', 'broken.njk:3', '{{ model.missing() }}'],
    ['outer', 'broken.njk:3', '{{ model.missing() }}'],
    ['unparsed', 'unparsed.njk:2', '{% if %}'],
    ['misspelt', 'misspelt.njk:2', '{{ model | uper }}'],
    ['unclosed', 'unclosed.njk:2', '{% if model %}'],
  ])('shows the line behind the view "%s"', async (name, place, line) => {
    act = () => view({}, { name });
    expect(await fault()).toEqual({ place, line });
  });
});
