import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { NotFoundException } from '@nestjs/common';
import type { PageContext } from '../context/action-context.js';
import { stateWithoutRequest } from '../context/state-without-request.js';
import { Files } from '../files/files.js';
import type { StoredFile } from '../model/stored-file.js';
import { currentActor } from '../records/actor.js';
import { currentRequest } from '../support/current-request.js';
import { entryOf } from '../support/memo.js';
import type { Services } from '../support/services.js';
import { Assets } from './assets.js';
import { PageRender } from './page-render.js';
import type { Variables } from './view-engine.js';

/** The name of an asset, or the value of a file field. */
type Source = string | StoredFile | Uint8Array;

export interface EmbeddedPicture {
  bytes: Uint8Array;
  isSvg: boolean;
}

/** Renders views that leave the site, as a document or a mail. They need no request, and take their pictures along. */
export class StandalonePage {
  private readonly addresses = new Map<Source, string>();
  private readonly context: PageContext;

  constructor(
    private readonly services: Services,
    { state, action, area, routeValues = {}, viewData = {} }: Partial<PageContext>,
    frame: { layout: string; origin(): string },
  ) {
    // Nobody can guess an address, so a user's own markup cannot name a picture.
    const embed = (source: Source): string =>
      entryOf(this.addresses, source, () => `cid:${randomUUID()}${isSvg(source) ? '.svg' : ''}@purlin`);
    this.context = {
      state: state ?? stateWithoutRequest(services),
      action,
      area,
      routeValues,
      // A layout that a filter chose is meant for pages.
      viewData: { ...viewData, layout: undefined },
      standalone: { ...frame, embed },
    };
  }

  has(name: string): boolean {
    return new PageRender(this.context).exists(name);
  }

  /** For the current actor, and in the app's language. */
  async render(name: string, model: unknown, data?: Variables, layout?: false): Promise<string> {
    const { messages, language, limits } = this.context.state;
    const actor = { ...currentActor(), messages, language, limits, services: this.services };
    return currentRequest.run(actor, () => new PageRender(this.context, data).render(name, model, layout));
  }

  /** Those that the markup shows, by their `src`. One that the storage has lost is empty. */
  async picturesIn(markup: string): Promise<Map<string, EmbeddedPicture>> {
    const pictures = new Map<string, EmbeddedPicture>();
    const shown = new Set([...markup.matchAll(/\bsrc=["']?(cid:[\w.@-]+)/g)].map(([, address]) => address));
    for (const [source, address] of this.addresses) {
      if (!shown.has(address)) continue;
      pictures.set(address, { bytes: await this.read(source), isSvg: isSvg(source) });
    }
    return pictures;
  }

  private async read(source: Source): Promise<Uint8Array> {
    if (typeof source === 'string') return readFile(this.services.get(Assets).pathOf(source) as string);
    if (source instanceof Uint8Array) return source;
    try {
      return await buffer(await this.services.get(Files).read(source));
    } catch (error) {
      if (error instanceof NotFoundException) return new Uint8Array();
      throw error;
    }
  }
}

function isSvg(source: Source): boolean {
  return typeof source === 'string' && /\.svg$/i.test(source);
}
