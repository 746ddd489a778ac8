import type { Request, Response } from 'express';
import { DataSource } from 'typeorm';
import { ChangeFeed } from '../changes/change-feed.js';
import type { Changes } from '../changes/changes.js';
import { PASS_PURPOSE, type Pass } from '../context/look.js';
import { queryStringOf } from '../http/request-values.js';
import { SecurityHeaders } from '../http/security-headers.js';
import { Signer } from '../http/signer.js';
import { Maintenance } from '../operations/maintenance.js';
import { RecentTotals } from '../records/recent-totals.js';
import type { Services } from '../support/services.js';
import { ConnectionCounts } from './connection-counts.js';
import { LiveStream } from './live-stream.js';
import { LookQueue } from './look-queue.js';
import type { LiveOptions } from './options.js';

/** Well under the minute of silence after which many proxies hang up. assets/purlin/live/stream.js waits for it. */
const BEAT_MS = 15_000;
/** A page, and the dialogs over it. */
const MOST_PAGES = 4;

/** The open streams of this instance. It is loaded by the first. */
export class LiveStreams {
  private readonly streams = new Set<LiveStream>();
  private readonly queue = new LookQueue();
  private readonly counts: ConnectionCounts;
  private readonly lookMs: number;
  private readonly beating: NodeJS.Timeout;
  private isClosed = false;

  constructor(
    private readonly services: Services,
    options: LiveOptions,
  ) {
    this.counts = new ConnectionCounts(options);
    this.lookMs = (options.lookSeconds ?? 60) * 1000;
    this.beating = setInterval(() => this.beat(), Math.min(BEAT_MS, this.lookMs)).unref();
    services.get(ChangeFeed).listen((changes) => this.hear(changes));
  }

  async open(request: Request, response: Response): Promise<void> {
    const { services } = this;
    services.get(SecurityHeaders).applyTo(response);
    const sealed = new URLSearchParams(queryStringOf(request)).getAll('page');
    if (sealed.length === 0 || sealed.length > MOST_PAGES)
      return refuse(
        response,
        400,
        `Name from 1 to ${MOST_PAGES} live pages, each as ?page= and the pass that it holds.`,
      );
    const passes = sealed.map((each): [string, Pass | undefined] => [
      each,
      services.get(Signer).unseal(PASS_PURPOSE, each),
    ]);
    const stream = new LiveStream(services, this.queue, response, passes);
    if (this.isClosed || response.destroyed) return stream.close();
    const free = this.counts.take(passes.find(([, pass]) => pass?.[1])?.[1]?.[1], request);
    if (!free) return refuse(response.set('Retry-After', '30'), 429, 'Too many live pages are open.');

    // Before the first look, so that no change can fall between the two.
    this.streams.add(stream);
    response.once('close', () => {
      this.streams.delete(stream);
      for (const page of stream.pages) page.stop();
      free();
    });
    for (const page of stream.pages) await page.look();
  }

  close(): void {
    this.isClosed = true;
    clearInterval(this.beating);
    for (const stream of this.streams) stream.close();
  }

  private hear(changes: Changes): void {
    const { topics } = this.services.get(ChangeFeed);
    RecentTotals.of(this.services.get(DataSource)).forget((model) => changes.touch(topics.record(model)));
    for (const { pages } of this.streams) for (const page of pages) page.hear(changes);
  }

  private beat(): void {
    const isDown = this.streams.size > 0 && this.services.get(Maintenance).isOn;
    for (const stream of this.streams) {
      if (isDown) stream.close();
      stream.beat();
      for (const page of stream.pages) page.lookIfOlder(this.lookMs);
    }
  }
}

function refuse(response: Response, status: number, message: string): void {
  response.status(status).set('Cache-Control', 'no-store').type('text').send(message);
}
