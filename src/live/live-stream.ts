import type { Request, Response } from 'express';
import type { Look, Pass } from '../context/look.js';
import type { Services } from '../support/services.js';
import { FollowedPage } from './followed-page.js';
import { lookAgain, type Ending } from './look-again.js';
import type { LookQueue } from './look-queue.js';

/** A reader this far behind is dropped. It learns how things stand when it connects again. */
const MOST_UNREAD_BYTES = 16_384;

const HEADERS = {
  'Content-Type': 'text/event-stream; charset=utf-8',
  // With these two, proxies neither compress the events nor hold them back.
  'Cache-Control': 'no-store, no-transform',
  'X-Accel-Buffering': 'no',
};

/** One tab's server-sent events. They hold no values: only a digest of each live part, or why a page has ended. */
export class LiveStream {
  readonly pages: FollowedPage[];

  constructor(
    services: Services,
    queue: LookQueue,
    private readonly response: Response,
    /** Each as it was sent, and as it reads if it is good. */
    passes: readonly [string, Pass | undefined][],
  ) {
    this.pages = passes.map(
      ([sealed, pass], index) =>
        new FollowedPage(queue, {
          look: async () => (pass ? lookAgain(services, response.req as Request, sealed, pass) : 'refused'),
          tell: (outcome) => this.tell(index, outcome),
        }),
    );
  }

  /** Says again how things stand, so that proxies and the browser see that the connection is alive. */
  beat(): void {
    this.pages.forEach(({ seen, isStopped }, index) => seen && !isStopped && this.tell(index, seen));
  }

  /** The browser then connects again, perhaps to another instance. */
  close(): void {
    const { response } = this;
    for (const page of this.pages) page.stop();
    if (!response.headersSent) response.status(503).set('Retry-After', '5');
    if (response.writableLength > 0 && response.writableNeedDrain) response.destroy();
    else response.end();
  }

  private tell(page: number, outcome: Look | Ending | undefined): void {
    const { response } = this;
    if (outcome === undefined) return this.close();
    if (response.writableLength > MOST_UNREAD_BYTES) return void response.destroy();
    if (!response.headersSent) response.writeHead(200, HEADERS);
    const news = typeof outcome === 'object' ? { states: outcome.states } : { ending: outcome };
    response.write(`data: ${JSON.stringify({ page, ...news })}\n\n`);
    if (this.pages.every(({ isStopped }) => isStopped)) this.close();
  }
}
