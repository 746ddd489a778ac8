import type { OnModuleDestroy } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { Request, Response } from 'express';
import { ChangeFeed } from '../changes/change-feed.js';
import { isLookingAgain, LIVE_HEADER, LIVE_PATH, PASS_PURPOSE, type Pass } from '../context/look.js';
import { pathOf } from '../http/request-values.js';
import { Signer } from '../http/signer.js';
import { onDrain } from '../operations/drain.js';
import type { Services } from '../support/services.js';
import type { LiveStreams } from './live-streams.js';
import type { LiveOptions } from './options.js';

/** The way in for live pages. It comes ahead of the app's middleware, which sees each look at a page instead. */
export class LivePages implements OnModuleDestroy {
  private streams?: Promise<LiveStreams>;

  constructor(
    private readonly services: Services,
    private readonly options: LiveOptions = {},
  ) {}

  /** `path` is below the base path. */
  isStream(request: Request, path: string | undefined): boolean {
    return path === LIVE_PATH && request.method === 'GET' && request.headers.accept === 'text/event-stream';
  }

  /** Only the pass of this very page gets a request past the output cache. */
  checkHeader(request: Request): void {
    if (!isLookingAgain(request)) return;
    const pass = this.services.get(Signer).unseal<Pass>(PASS_PURPOSE, request.get(LIVE_HEADER));
    if (!pass || request.method !== 'GET' || pathOf(pass[0]) !== pathOf(request.originalUrl))
      delete request.headers[LIVE_HEADER];
  }

  open(request: Request, response: Response): Promise<void> {
    return this.services.get(ChangeFeed).outsideRequests(async () => {
      await (await (this.streams ??= this.load())).open(request, response);
    });
  }

  async onModuleDestroy(): Promise<void> {
    (await this.streams)?.close();
  }

  private async load(): Promise<LiveStreams> {
    const streams = new (await import('./live-streams.js')).LiveStreams(this.services, this.options);
    onDrain(this.services.get(HttpAdapterHost).httpAdapter.getHttpServer(), () => streams.close());
    return streams;
  }
}
