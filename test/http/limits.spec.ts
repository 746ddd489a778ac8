import { once } from 'node:events';
import { request } from 'node:http';
import { gzipSync } from 'node:zlib';
import { Controller, Get, Post } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsInt } from 'class-validator';
import fc from 'fast-check';
import {
  Area,
  CurrentSession,
  CurrentTempData,
  Form,
  FromForm,
  FromGrid,
  FromQuery,
  IgnoreAntiforgeryToken,
  json,
  redirect,
  Session,
  SessionState,
  SessionStateBehavior,
  TempData,
  view,
} from 'purlin';
import { Note, NoteEntity } from '../support/notes.js';
import { serve } from '../support/site.js';
import { AS_JSON } from '../support/visitor.js';

class Line {
  @IsInt() count!: number;
}

class Basket {
  @Type(() => Line) lines: Line[] = [];
}

@Controller()
class LimitsController {
  @Get('grid') grid(@FromGrid(Note) query: object) {
    return json(query);
  }
  @IgnoreAntiforgeryToken() @Post() save(@FromForm(Basket, ['lines']) form: Form<Basket>) {
    return json(form.value);
  }

  @Get('keep')
  keep(
    @CurrentSession() session: Session,
    @CurrentTempData() temp: TempData,
    @FromQuery('text') text: string,
  ) {
    session.set('k', text);
    temp.set('k', text);
    return redirect('/page').notice('Kept.');
  }

  @SessionState(SessionStateBehavior.Required)
  @Get('page')
  page(@CurrentSession() session: Session) {
    return view(session.get('k'));
  }

  @Post('page') post() {
    return json('posted');
  }
}

@Area({ name: 'site', prefix: '', controllers: [LimitsController], entities: [NoteEntity] })
class SiteArea {}

const plan = {
  imports: [SiteArea],
  files: { 'views/shared/page.njk': '[{{ model }}|{{ tempData.peek("k") }}]{% call form() %}{% endcall %}' },
};
const limits = {
  bodyBytes: 200,
  fields: 6,
  nesting: 2,
  rows: 2,
  pageSize: 30,
  searchLength: 5,
  sessionBytes: 20,
};
const site = serve({ ...plan, options: { limits } });
const roomy = serve(plan);

const FORM = 'application/x-www-form-urlencoded';
const post = (body: string | Buffer, type = FORM, more = {}, to = site) =>
  to.visitor().send('POST', '/', { ...AS_JSON, 'content-type': type, ...more }, body);
const postJson = (body: unknown) => post(JSON.stringify(body), 'application/json');
const times = (count: number, make: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => make(index)).join('&');
const nested = (depth: number): unknown => (depth === 0 ? 1 : [nested(depth - 1)]);

test.each<[keyof typeof limits, string, number, (amount: number) => ReturnType<typeof post>]>([
  ['bodyBytes', 'a form', 413, (bytes) => post('a'.repeat(bytes))],
  ['bodyBytes', 'JSON', 413, (bytes) => postJson(['a'.repeat(bytes - 4)])],
  [
    'bodyBytes',
    'a compressed body',
    413,
    (bytes) => post(gzipSync('a'.repeat(bytes)), FORM, { 'content-encoding': 'gzip' }),
  ],
  ['fields', 'a form', 413, (count) => post(times(count, () => 'a=1'))],
  ['fields', 'JSON', 413, (count) => postJson({ a: Array(count - 1).fill(1) })],
  ['nesting', 'a form', 400, (depth) => post(`a${'[0]'.repeat(depth - 1)}.b=1`)],
  ['nesting', 'JSON', 400, (depth) => postJson({ a: nested(depth) })],
  ['rows', 'a form', 422, (count) => post(times(count, (index) => `lines[${index}].count=1`))],
  ['pageSize', 'a query', 400, (size) => site.get(`/grid?size=${size}`, AS_JSON)],
  ['searchLength', 'a query', 400, (length) => site.get(`/grid?q=${'a'.repeat(length)}`, AS_JSON)],
  ['sessionBytes', 'a session', 413, (bytes) => site.get(`/keep?text=${'a'.repeat(bytes - 3)}`, AS_JSON)],
])(
  '%s, in %s: takes the limit, and answers one more with a %d that names it',
  async (name, _, status, send) => {
    expect((await send(limits[name])).status).toBeLessThan(400);
    expect((await send(limits[name] + 1)).json).toMatchObject({
      status,
      detail: expect.stringMatching(` ${limits[name]} .*limits.${name}`),
    });
  },
);

test.each([{ 'content-length': 1e9 }, {}])(
  'refuses a large body before its end has come: %j',
  async (length) => {
    const sending = request({
      host: '127.0.0.1',
      port: site.port,
      method: 'POST',
      headers: { 'content-type': FORM, ...length },
    });
    sending.write('a'.repeat(201));
    const [{ statusCode }] = await once(sending, 'response');
    sending.destroy();
    expect(statusCode).toBe(413);
  },
);

test('a huge list index costs nothing, and a body a million deep is refused', async () => {
  expect((await post('lines[99999999999999].count=2&lines[7].count=1')).json).toEqual({
    lines: [{ count: 1 }, { count: 2 }],
  });
  expect((await post('['.repeat(1e6) + ']'.repeat(1e6), 'application/json', {}, roomy)).status).toBe(400);
});

test('by default, a form of 2,000 rows goes through', async () => {
  expect(
    (
      await post(
        times(2000, (index) => `lines[${index}].count=1`),
        FORM,
        {},
        roomy,
      )
    ).json.lines,
  ).toHaveLength(2000);
});

test('arbitrary cookies and tokens are never an error, and never pass for the real ones', async () => {
  const owner = roomy.visitor();
  await owner.get('/page');
  await owner.get('/keep?text=mine');
  expect([...owner.cookies.keys()].sort()).toEqual(
    ['antiforgery', 'notice', 'session', 'temp'].map((name) => `purlin.${name}`),
  );

  const latin1 = fc.string({
    unit: fc
      .integer({ min: 0x20, max: 0xff })
      .map((code) => String.fromCharCode(code === 0x7f ? 0x20 : code)),
  });
  const junk = fc.oneof(
    latin1,
    fc.constantFrom(
      '',
      '.',
      '..',
      '%',
      '%00',
      '%ED%A0%80',
      '"',
      'j:{"__proto__":1}',
      'bnVsbA.',
      'a'.repeat(3000),
    ),
  );
  const spoilt = (real: string) =>
    fc.oneof(
      junk,
      fc.nat(real.length - 1).map((at) => `${real.slice(0, at)}~${real.slice(at + 1)}`),
    );
  const named = [...owner.cookies, ['__proto__', 'x'], ['constructor', 'x']].map(([name, real]) =>
    spoilt(real).map((value) => `${name}=${value}`),
  );

  const property = fc.asyncProperty(fc.tuple(...named), spoilt(owner.token), async (cookies, _csrf) => {
    const headers = { cookie: cookies.join('; ') };
    const { status, text } = await roomy.get('/page', headers);
    expect([status, /mine|Kept/.test(text)]).toEqual([200, false]);
    expect((await roomy.visitor().post('/page', { _csrf: owner.token }, headers)).status).toBe(403);
    expect(
      (
        await roomy
          .visitor()
          .post(
            '/page',
            { _csrf },
            { cookie: `purlin.antiforgery=${owner.cookies.get('purlin.antiforgery')}` },
          )
      ).status,
    ).toBe(403);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
  expect(Object.keys(Object.prototype)).toEqual([]);
  expect(await owner.text('/page')).toMatch(/Kept.*\[mine\|mine\]/s);
});
