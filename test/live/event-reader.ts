import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { load } from 'cheerio';
import { eventually } from '../support/eventually.js';
import type { Visitor } from '../support/visitor.js';

export interface News {
  page: number;
  states?: Record<string, string>;
  ending?: string;
}

/** What a page's markers hold: where its stream is, and the state of each part. */
export function markersIn(html: string) {
  const markers = load(html)('script[data-live]')
    .toArray()
    .map(({ attribs }) => attribs);
  const [pass, stream] = [markers[0]?.['data-pass'], markers[0]?.['data-stream']];
  return {
    pass,
    url: `${stream}?page=${pass}`,
    states: Object.fromEntries(markers.map((each) => [each['data-live'], each['data-state']])),
  };
}

/** Reads a live page's events, as its script would. */
export class EventReader {
  /** Without the heartbeats, which repeat the last. */
  readonly news: News[] = [];
  beats = 0;
  readonly closed: Promise<unknown>;
  private read = 0;

  static async open({ port }: { port: number }, { cookies }: Pick<Visitor, 'cookies'>, path: string) {
    const headers = {
      accept: 'text/event-stream',
      cookie: [...cookies].map((pair) => pair.join('=')).join('; '),
    };
    const [response] = await once(get({ host: '127.0.0.1', port, path, headers, agent: false }), 'response');
    return new EventReader(response);
  }

  private constructor(readonly response: IncomingMessage) {
    let rest = '';
    response.on('data', (chunk) => {
      const events = (rest + chunk).split('\n\n');
      rest = events.pop()!;
      for (const text of events.map((event) => event.slice('data: '.length))) {
        if (text === JSON.stringify(this.news.at(-1))) this.beats++;
        else this.news.push(JSON.parse(text));
      }
    });
    response.on('error', () => undefined);
    this.closed = new Promise((resolve) => response.once('close', resolve));
  }

  async next() {
    await eventually(() => expect(this.news.length).toBeGreaterThan(this.read));
    return this.news[this.read++];
  }

  close() {
    this.response.destroy();
  }
}
