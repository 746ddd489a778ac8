import { get } from 'node:http';
import { PassThrough, Readable } from 'node:stream';
import { Controller, Get } from '@nestjs/common';
import { Area, content, file, json, notFound, partial, redirect, status, view } from 'purlin';
import { Note, NoteEntity } from '../support/notes.js';
import { serve, until, withSite } from '../support/site.js';

let result: unknown;

@Controller()
class ResultsController {
  @Get() index() {
    return result;
  }
}

@Area({ name: 'site', prefix: '', controllers: [ResultsController], entities: [NoteEntity] })
class SiteArea {}

const site = serve({
  imports: [SiteArea],
  files: {
    'views/shared/index.njk': '<p>{{ model }}{{ more }}</p>',
    'public/digits.txt': '0123456789',
    'public/empty.txt': '',
    'publicity.txt': 'secret',
  },
});

function answer(given: unknown, headers?: Record<string, string>) {
  result = given;
  return site.get('/', headers);
}

test('one action may answer with a view or a redirect, in one response', async () => {
  expect((await answer(view('a', { data: { more: 'b' } }))).text).toMatch(/^<!doctype html>.*<p>ab<\/p>/s);
  expect(await answer(redirect('/there'))).toMatchObject({ status: 302, text: '' });
  expect(site.errors).toEqual([]);
});

test.each([
  [partial('a', { status: 202 }), 202, 'text/html; charset=utf-8', '<p>a</p>'],
  [json('text'), 200, 'application/json; charset=utf-8', '"text"'],
  [json(undefined, { status: 201 }), 201, 'application/json; charset=utf-8', 'null'],
  [content('<é>'), 200, 'text/plain; charset=utf-8', '<é>'],
  [content('a,b', { type: 'text/csv' }), 200, 'text/csv; charset=utf-8', 'a,b'],
  [status(204), 204, undefined, ''],
  [
    notFound('No <such> order'),
    404,
    'text/html; charset=utf-8',
    expect.stringContaining('No &lt;such&gt; order'),
  ],
  [{ plain: true }, 200, 'application/json; charset=utf-8', '{"plain":true}'],
])('answers %j', async (given, status, type, text) => {
  const response = await answer(given);
  expect([response.status, response.headers['content-type'], response.text]).toEqual([status, type, text]);
});

test('json leaves out passwords, at any depth', async () => {
  const note = Object.assign(new Note(), { title: 'a', secret: 'hunter2' });
  expect((await answer(json({ items: [note], at: new Date(0) }))).json).toEqual({
    items: [{ title: 'a' }],
    at: '1970-01-01T00:00:00.000Z',
  });
});

test('a redirect escapes what a header cannot hold', async () => {
  expect((await answer(redirect('/é x\r\nSet-Cookie: a=%20'))).location).toBe(
    '/%C3%A9%20x%0D%0ASet-Cookie:%20a=%20',
  );
});

describe('file', () => {
  const digits = file('public/digits.txt');

  test('streams a download, with its type, length and name', async () => {
    expect(await answer(digits)).toMatchObject({
      text: '0123456789',
      headers: {
        'content-type': 'text/plain; charset=utf-8',
        'content-length': '10',
        'content-disposition': 'attachment; filename=digits.txt',
      },
    });
    expect(await answer(file('public/empty.txt'))).toMatchObject({ status: 200, text: '' });
    expect((await answer(file(Readable.from(['a', 'b']), { name: 'a.pdf' }))).headers['content-type']).toBe(
      'application/pdf',
    );
  });

  test.each([
    ['bytes=2-4', 206, '234', 'bytes 2-4/10'],
    ['bytes=-2', 206, '89', 'bytes 8-9/10'],
    ['bytes=-100', 206, '0123456789', 'bytes 0-9/10'],
    ['bytes=2-3, -100', 206, '0123456789', 'bytes 0-9/10'],
    ['bytes=-0', 416, '', 'bytes */10'],
    ['bytes=8-99', 206, '89', 'bytes 8-9/10'],
    ['bytes=10-', 416, '', 'bytes */10'],
    ['bytes=0-1,5-6', 200, '0123456789', undefined],
    ['lines=1-2', 200, '0123456789', undefined],
  ])('answers the range %s with %d', async (range, ...expected) => {
    for (const source of [digits, file(Buffer.from('0123456789'))]) {
      const { status, text, headers } = await answer(source, { range });
      expect([status, text, headers['content-range']]).toEqual(expected);
    }
  });

  test('sends the whole of a file that has changed since the first part', async () => {
    const modified = (await answer(digits)).headers['last-modified'] ?? '';
    expect((await answer(digits, { range: 'bytes=5-', 'if-range': modified })).status).toBe(206);
    expect((await answer(digits, { range: 'bytes=5-', 'if-range': new Date(0).toUTCString() })).status).toBe(
      200,
    );
  });

  test.each([
    ['../../a\\b.txt', 'filename=_.._a_b.txt'],
    ['a"\r\nX: 1.txt', 'filename="a\\"__X_ 1.txt"'],
    ['cod\u202etxt.exe', 'filename=cod_txt.exe'],
    ['価格.csv', "filename*=UTF-8''%E4%BE%A1%E6%A0%BC.csv"],
    ['', 'filename=download'],
  ])('makes the name %j safe', async (name, expected) => {
    expect((await answer(file(Buffer.from('x'), { name }))).headers['content-disposition']).toContain(
      expected,
    );
  });

  test('sandboxes what is shown inline', async () => {
    const { headers } = await answer(
      file(Buffer.from('<script>'), { name: 'attachment.html', inline: true }),
    );
    expect(headers).toMatchObject({
      'content-disposition': 'inline; filename=attachment.html',
      'content-security-policy': expect.stringMatching(/^sandbox/),
    });
  });

  test.each(['none.txt', '../publicity.txt', '.', 'a\0b', 'digits.txt/x'])(
    'answers 404 for %j under a root',
    async (path) => {
      expect((await answer(file(path, { root: 'public' }))).status).toBe(404);
    },
  );

  test('cuts the connection and reports it when a stream fails', async () => {
    async function* failing() {
      yield 'a';
      throw new Error('Disk gone');
    }
    await expect(answer(file(Readable.from(failing())))).rejects.toThrow();
    expect(site.lastError).toBe('Disk gone');
  });

  test('closes the stream when the client goes away', async () => {
    const stream = new PassThrough();
    stream.write('a');
    result = file(stream);
    get({ host: '127.0.0.1', port: site.port }, (response) => response.destroy());
    await until(() => stream.destroyed);
    expect(site.errors).toEqual([]);
  });
});

describe('headers', () => {
  test('hold a strict content security policy, on pages, errors and assets', async () => {
    for (const { headers } of [
      await answer(view()),
      await site.get('/nowhere'),
      await site.get('/assets/purlin.css'),
    ]) {
      expect(headers).toMatchObject({
        'x-content-type-options': 'nosniff',
        'x-frame-options': 'DENY',
        'referrer-policy': 'same-origin',
      });
      expect(headers['content-security-policy']).toMatch(/^default-src 'self';(?!.*unsafe)/);
      expect(headers['x-powered-by']).toBeUndefined();
    }
  });

  test("take the app's own directives", async () => {
    await withSite(
      { options: { security: { contentSecurityPolicy: { 'img-src': ['https:'] } } } },
      async (own) => {
        expect((await own.get('/')).headers['content-security-policy']).toMatch(
          /default-src 'self'.*img-src https:;/,
        );
      },
    );
  });

  test.each([view(), { plain: true }, file(Buffer.from('x'))])(
    "let no cache keep a signed-in user's answer",
    async (given) => {
      result = given;
      expect((await site.visitor({ id: 1 }).get('/')).headers['cache-control']).toBe('private, no-store');
    },
  );
});
