import { load, type CheerioAPI } from 'cheerio';

export interface Visit {
  status: number;
  /** After any redirect. */
  path: string;
  body: string;
  /** What the page says. */
  text: string;
  $: CheerioAPI;
}

/** Uses a running app as a browser without scripts would. */
export class Visitor {
  private readonly cookies = new Map<string, string>();

  constructor(private readonly origin: string) {}

  async get(path: string, init: RequestInit = {}): Promise<Visit> {
    const cookie = [...this.cookies.values()].join('; ');
    const response = await fetch(this.origin + path, {
      ...init,
      redirect: 'manual',
      headers: { cookie, accept: 'text/html' },
    });
    for (const [pair] of response.headers.getSetCookie().map((line) => line.split(';')))
      this.cookies.set(pair.split('=')[0], pair);
    const [location, html] = [response.headers.get('location'), await response.text()];
    if (location) return this.get(location);
    const $ = load(html);
    return {
      status: response.status,
      path,
      $,
      body: html,
      text: ($('main').text() || html).replace(/\s+/g, ' '),
    };
  }

  /** Sends the form of the page at `path` as it stands, but for `values`. */
  async submit(path: string, values: Record<string, string | string[]> = {}): Promise<Visit> {
    const { $, status, text } = await this.get(path);
    if (status !== 200) throw new Error(`${path} answered ${status}: ${text}`);
    $('template').remove();
    const controls = $('main form[method=post]').first().serializeArray();
    const body = new URLSearchParams(
      controls.filter(({ name }) => !Object.hasOwn(values, name)).map(({ name, value }) => [name, value]),
    );
    for (const [name, given] of Object.entries(values))
      for (const value of [given].flat()) body.append(name, value);
    return this.get(path, { method: 'POST', body });
  }
}
