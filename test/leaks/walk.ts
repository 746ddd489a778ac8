import { createHash } from 'node:crypto';
import { text as textOf } from 'node:stream/consumers';
import { load } from 'cheerio';
import { fromBufferPromise } from 'yauzl';
import { PageForm } from '../../src/testing/page-form.js';
import { isThorough } from '../support/needs.js';
import type { Answer } from '../support/visitor.js';
import { entriesOf } from './models.js';
import { MARKER, type Values } from './records.js';
import type { Browsers, Request, Worlds } from './worlds.js';

export interface Finding {
  kind: 'marker' | 'difference' | 'failure';
  action: string;
  request: string;
  detail: string;
}

type Entries = [string, string][];

const BOUNDARY = 'between-the-parts';

/** Sends each of one viewer's requests to both worlds, and notes what the answers give away. */
export class Walk {
  readonly findings: Finding[] = [];
  /** The actions that did what was asked at least once. */
  readonly opened = new Set<string>();
  /** That of the route being walked. */
  action = '';
  /** The share of that route's varied requests that is sent. */
  effort = 0;
  /** A page may repeat what the viewer typed. Only the first world's markers are ever guessed. */
  private readonly guessed = new Set<string>();
  private count = 0;

  constructor(
    readonly worlds: Worlds,
    private readonly browsers: Browsers,
    private readonly options: { seed: string; token: string },
  ) {}

  /** A number that no earlier call gave. */
  next(): number {
    return ++this.count;
  }

  /** A seeded choice. `share` is the part that is taken at full effort. */
  some<T>(all: readonly T[], share = 1): T[] {
    return isThorough ? [...all] : this.choose(all, Math.ceil(all.length * share * this.effort));
  }

  one<T>(all: readonly T[]): T {
    return this.choose(all, 1)[0];
  }

  private choose<T>(all: readonly T[], size: number): T[] {
    const draw = `${this.options.seed} ${this.next()}`;
    const ranks = all.map((_, index) => createHash('md5').update(`${draw} ${index}`).digest().readUInt32BE());
    const last = ranks.toSorted((a, b) => a - b)[size - 1];
    return all.filter((_, index) => ranks[index] <= last);
  }

  get(path: string, query: Values = {}, headers?: Request['headers']): Promise<Answer> {
    const search = String(new URLSearchParams(entriesOf(query)));
    return this.send({ method: 'GET', path: search ? `${path}?${search}` : path, headers });
  }

  /** Posts the form of `page`, if it has one, with `values` in place of its own. Follows a redirect, for its notice. */
  async post(
    path: string,
    values: Values,
    page?: Answer,
    files: Record<string, string> = {},
  ): Promise<Answer> {
    const given = entriesOf(values);
    const isReplaced = (name: string) =>
      Object.keys(values).some((key) => name.split(/[.[]/)[0] === key || name === key);
    const entries = [...(page ? heldBy(page) : []).filter(([name]) => !isReplaced(name)), ...given];
    const answer = await this.send({ method: 'POST', path, ...bodyOf(entries, files) });
    if (answer.status === 303 && !isSignIn(answer))
      await this.send({ method: 'GET', path: answer.location! });
    return answer;
  }

  /** By turns with the viewer's token and with their cookie. */
  api(method: string, path: string, body?: unknown, given: Request['headers'] = {}): Promise<Answer> {
    const { token } = this.options;
    const headers = {
      accept: 'application/json',
      ...(body !== undefined && { 'content-type': 'application/json' }),
      ...(token && this.next() % 2 === 0 && { authorization: `Bearer ${token}` }),
      ...given,
    };
    return this.send({ method, path, headers, body: JSON.stringify(body) });
  }

  /** Gives the first world's answer. */
  private async send(request: Request): Promise<Answer> {
    const sent = `${request.method} ${request.path} ${request.body ?? ''}`;
    for (const [marker] of sent.matchAll(MARKER))
      if (/^husha/i.test(marker)) this.guessed.add(marker.toLowerCase());
    const answers = await this.worlds.send(this.browsers, request);
    const note = (kind: Finding['kind'], detail: string) =>
      this.findings.push({
        kind,
        action: this.action,
        request: sent
          .replace(/--between\S+\s+(Content-Disposition: form-data;)?/g, '')
          .replace(/\s+/g, ' ')
          .slice(0, 300),
        detail,
      });

    const texts = await Promise.all(answers.map(comparable));
    const markers = texts
      .flatMap((text) => text.match(MARKER) ?? [])
      .filter((each) => !this.guessed.has(each.toLowerCase()));
    if (markers.length > 0) note('marker', [...new Set(markers)].join(' '));
    if (texts[0] !== texts[1]) note('difference', differenceOf(texts[0], texts[1]));
    if (answers.some(({ status }) => status >= 500)) note('failure', this.worlds.log);

    const [first] = answers;
    const isSaved =
      first.status === 303 || isWorkbook(first.headers) || request.headers?.accept === 'application/json';
    if (first.status < 400 && !isSignIn(first) && (request.method === 'GET' || isSaved))
      this.opened.add(`${request.method} ${this.action}`);
    return first;
  }
}

function isSignIn({ location }: Answer): boolean {
  return location?.startsWith('/account/login?') ?? false;
}

/** The status, the body and the headers, but for `Date`, the salted anti-forgery token, and a digest of a page that has one. */
async function comparable({ status, headers, bytes, text }: Answer): Promise<string> {
  const digest = `W/"${bytes.length.toString(16)}-${createHash('sha1').update(bytes).digest('base64').slice(0, 27)}"`;
  const lines = Object.entries(headers).filter(([name, value]) => name !== 'date' && value !== digest);
  const body = (isWorkbook(headers) ? await unpacked(bytes) : text).replace(
    /(name="_(?:csrf|nonce)" value=")[^"]*/g,
    '$1',
  );
  return [status, body, ...lines.map((line) => line.join(': '))].join('\n');
}

function isWorkbook(headers: Answer['headers']): boolean {
  return String(headers['content-type']).includes('spreadsheetml');
}

/** Every part of a workbook, since no marker shows in its compressed bytes. */
async function unpacked(bytes: Buffer): Promise<string> {
  const zip = await fromBufferPromise(bytes);
  const parts: string[] = [];
  for await (const entry of zip.eachEntry()) parts.push(await textOf(await zip.openReadStreamPromise(entry)));
  return parts.join('\n');
}

function differenceOf(first: string, second: string): string {
  let at = 0;
  while (first[at] === second[at]) at++;
  return [first, second]
    .map((text) => text.slice(Math.max(0, at - 100), at + 160).replace(/\s+/g, ' '))
    .join('\n  <> ');
}

const forms = new WeakMap<Answer, Entries>();

/** What a browser would post from the page untouched, less the tokens. */
function heldBy(page: Answer): Entries {
  const main = /<main[^]*<\/main>/.exec(page.text)?.[0] ?? '';
  if (!main.includes('method="post"')) return [];
  if (!forms.has(page)) {
    const [, { body }] = new PageForm(load(main)).submission('http://localhost/');
    forms.set(
      page,
      [...(body as URLSearchParams)].filter(([name]) => name !== '_csrf' && name !== '_nonce'),
    );
  }
  return forms.get(page)!;
}

function bodyOf(entries: Entries, files: Record<string, string>): Pick<Request, 'headers' | 'body'> {
  if (Object.keys(files).length === 0)
    return {
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
      body: String(new URLSearchParams(entries)),
    };
  const parts = [
    ...entries.map(([name, text]) => `name="${name}"\r\n\r\n${text}`),
    ...Object.entries(files).map(([name, text]) => `name="${name}"; filename="sent.csv"\r\n\r\n${text}`),
  ].map((part) => `--${BOUNDARY}\r\nContent-Disposition: form-data; ${part}\r\n`);
  return {
    headers: { 'content-type': `multipart/form-data; boundary=${BOUNDARY}` },
    body: `${parts.join('')}--${BOUNDARY}--\r\n`,
  };
}
