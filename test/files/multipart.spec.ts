import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { request as httpRequest } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Controller, Module, Post } from '@nestjs/common';
import { Area, FromContext, FromUpload, json, PurlinModule, type PostedFile } from 'purlin';
import { testApp } from 'purlin/testing';
import { eventually } from '../support/eventually.js';

const root = mkdtempSync(join(tmpdir(), 'purlin-multipart-'));
afterAll(() => rmSync(root, { recursive: true }));

@Controller('inbox')
class InboxController {
  @Post()
  receive(@FromContext(({ request }) => request.body) body: object, @FromUpload('file') file?: PostedFile) {
    return json({ body, file, text: file && readFileSync(file.path, 'utf8') });
  }
}

@Area({ name: 'post', controllers: [InboxController] })
class PostArea {}

const limits = { bodyBytes: 1000, fields: 6, uploadBytes: 200_000, files: 2 };

@Module({ imports: [PurlinModule.forRoot({ root, limits }), PostArea] })
class AppModule {}

describe('A multipart form', () => {
  const app = testApp(AppModule, { root });
  const client = app.client();
  const fileOf = (size: number) => new File([Buffer.alloc(size, 'x')], 'big.txt');
  const partOf = (name: string, more = '') =>
    `--b\r\nContent-Disposition: form-data; name="${name}"${more}\r\n\r\n`;

  async function post(...entries: [string, string | File][]) {
    const body = new FormData();
    for (const [name, value] of [['_csrf', await client.token()] as const, ...entries])
      body.append(name, value);
    return client.request('/post/inbox', { method: 'POST', body });
  }

  async function postRaw(body: string, type = 'multipart/form-data; boundary=b') {
    const headers = { 'Content-Type': type, 'X-CSRF-Token': await client.token() };
    return client.request('/post/inbox', { method: 'POST', body, headers });
  }

  /** Sends the start of a body, and never the rest. */
  function begin(start: string, headers = {}) {
    const request = httpRequest(`${app.url}/post/inbox`, {
      method: 'POST',
      headers: { 'Content-Type': 'multipart/form-data; boundary=b', ...headers },
    });
    const status = new Promise((resolve) => request.on('response', ({ statusCode }) => resolve(statusCode)));
    request.on('error', () => undefined).write(start);
    return { request, status };
  }

  function folderHolding(text: string) {
    const paths = readdirSync(tmpdir())
      .filter((name) => name.startsWith('purlin-upload-'))
      .map((name) => join(tmpdir(), name));
    return paths.find((path) => {
      try {
        return readFileSync(join(path, '0'), 'utf8').startsWith(text);
      } catch {
        return false;
      }
    });
  }

  it('gives its values as a plain form does, and a file that is gone afterwards', async () => {
    const file = new File(['héllo'], 'C:\\docs\\"Zoë".txt', { type: 'text/plain' });

    const { text } = await post(
      ['größe[0]', 'é'],
      ['tag', 'a'],
      ['file', file],
      ['tag', 'b'],
      ['__proto__', 'c'],
    );

    const answer = JSON.parse(text);
    expect(answer.body).toMatchObject({ 'größe[0]': 'é', tag: ['a', 'b'] });
    expect(answer).toMatchObject({
      text: 'héllo',
      file: { name: '"Zoë".txt', size: 6, claimedType: 'text/plain' },
    });
    await eventually(() => expect(existsSync(answer.file.path)).toBe(false));
  });

  it('needs the anti-forgery token', async () => {
    const body = new FormData();
    body.append('file', fileOf(1));
    expect((await client.request('/post/inbox', { method: 'POST', body })).status).toBe(403);
  });

  it('takes an empty control for no file, and an empty file for a file', async () => {
    const empty = partOf('file', '; filename=""\r\nContent-Type: application/octet-stream');
    expect(JSON.parse((await postRaw(`${empty}\r\n`.repeat(3) + '--b--')).text)).toEqual({ body: {} });
    expect(JSON.parse((await post(['file', fileOf(0)])).text).file.size).toBe(0);
  });

  it('takes files of exactly the limit', async () => {
    expect(JSON.parse((await post(['file', fileOf(200_000)])).text).file.size).toBe(200_000);
  });

  it.each<[string, [string, string | File][]]>([
    ['uploadBytes', [['file', fileOf(200_001)]]],
    ['uploadBytes', [['file', fileOf(5_000_000)]]],
    ['uploadBytes', Array(2).fill(['file', fileOf(100_001)])],
    ['files', Array(3).fill(['file', fileOf(1)])],
    ['fields', Array(6).fill(['a', 'b'])],
    ['bodyBytes', [['a', 'b'.repeat(5000)]]],
    ['bodyBytes', Array(2).fill(['a', 'b'.repeat(500)])],
  ])('is refused past limits.%s', async (limit, entries) => {
    const response = await post(...entries);
    expect(response.status).toBe(413);
    expect(response.text).toContain(`limits.${limit}`);
  });

  it.each([
    ['its stated length', '--b', { 'Content-Length': '999999999' }],
    ['a file', partOf('file', '; filename="a"') + 'x'.repeat(200_100), {}],
    ['what is outside any part', 'x'.repeat(300_000), {}],
  ])('is refused before it ends when %s is too large', async (_what, start, headers) => {
    const { request, status } = begin(start, headers);
    expect(await status).toBe(413);
    request.destroy();
  });

  it('leaves no file behind when the sender hangs up', async () => {
    const { request } = begin(partOf('file', '; filename="a"') + root + ' '.repeat(100));
    await eventually(() => expect(folderHolding(root)).toBeDefined());
    request.destroy();
    await eventually(() => expect(folderHolding(root)).toBeUndefined());
  });

  it.each([
    ['no boundary', 'x', 'multipart/form-data'],
    ['no end', `${partOf('file', '; filename="a"')}abc`, undefined],
    ['a broken header', '--b\r\nno colon\r\n\r\nx\r\n--b--', undefined],
    [
      'an unknown character set',
      `${partOf('a', '\r\nContent-Type: text/plain; charset=x')}b\r\n--b--`,
      undefined,
    ],
  ])('is a 400 with %s', async (_fault, body, type) => {
    const response = await postRaw(body, type);
    expect(response.status).toBe(400);
    expect(response.text).toContain('The multipart form cannot be read');
  });
});
