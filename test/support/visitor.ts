import { request, type IncomingHttpHeaders } from 'node:http';

type Headers = Record<string, string>;

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  bytes: Buffer;
  text: string;
  location?: string;
  /** Empty unless the body is JSON. */
  json: Record<string, unknown>;
}

export const AS_JSON = { accept: 'application/json' };

/** A client with cookies, which sends paths and headers exactly as they are given and follows no redirect. */
export class Visitor {
  readonly cookies = new Map<string, string>();
  /** The last anti-forgery token that a page held. */
  token = '';

  constructor(
    readonly site: { port: number },
    public user?: object,
  ) {}

  get(path: string, headers?: Headers) {
    return this.send('GET', path, headers);
  }

  async text(path: string, headers?: Headers) {
    return (await this.get(path, headers)).text;
  }

  /** With the token, unless `fields` has one of its own. */
  post(path: string, fields: Record<string, string> = {}, headers?: Headers) {
    const body = String(new URLSearchParams({ _csrf: this.token, ...fields }));
    return this.send('POST', path, { 'content-type': 'application/x-www-form-urlencoded', ...headers }, body);
  }

  send(method: string, path: string, given: Headers = {}, body?: string | Buffer) {
    const headers = {
      ...(this.cookies.size > 0 && { cookie: [...this.cookies].map((pair) => pair.join('=')).join('; ') }),
      ...(this.user && { 'x-user': JSON.stringify(this.user) }),
      ...given,
    };
    return new Promise<Answer>((resolve, reject) => {
      const target = { host: '127.0.0.1', port: this.site.port, method, path, headers, agent: false };
      request(target, (response) => {
        const { statusCode: status = 0, headers } = response;
        response
          .toArray()
          .then((chunks) => resolve(this.take(status, headers, Buffer.concat(chunks))), reject);
      })
        .on('error', reject)
        .end(body);
    });
  }

  private take(status: number, headers: IncomingHttpHeaders, bytes: Buffer): Answer {
    for (const line of headers['set-cookie'] ?? []) {
      const [name, value] = line.split(';')[0].split('=');
      if (value) this.cookies.set(name, value);
      else this.cookies.delete(name);
    }
    const text = bytes.toString();
    this.token = /name="_csrf" value="([^"]+)"/.exec(text)?.[1] ?? this.token;
    return {
      status,
      headers,
      bytes,
      text,
      location: headers.location,
      json: headers['content-type']?.includes('json') && text ? JSON.parse(text) : {},
    };
  }
}
