import type { Request } from 'express';
import { isBackground } from '../http/caller.js';
import type { Cookies } from '../http/cookies.js';
import { digestOf, randomToken, type Signer } from '../http/signer.js';
import { PurlinError } from '../support/errors.js';
import type { Sessions } from './sessions.js';
import { TEMP_DATA_SECONDS, TempData, type TempEntry } from './temp-data.js';

const COOKIE = 'purlin.temp';
const PURPOSE = 'temp-data/1';
const LARGEST_COOKIE = 3900;

/**
 * Loads and saves one request's TempData. In the session store it is a record of its own, named by the cookie,
 * so that a request with no TempData does not touch the store and none has to wait for the session's lock.
 */
export class TempDataKeeper {
  readonly tempData = new TempData();
  private loaded = '[]';
  private storeId?: string;

  constructor(
    private readonly sessions: Sessions,
    private readonly signer: Signer,
    private readonly cookies: Cookies,
    private readonly request: Request,
  ) {}

  /** Whether this request has no TempData, and came with none. */
  get isEmpty(): boolean {
    return this.loaded === '[]' && this.tempData.keys().length === 0;
  }

  get hasCookie(): boolean {
    return this.cookies.get(COOKIE) !== undefined;
  }

  async load(storeAllowed: boolean): Promise<void> {
    const sealed = this.signer.unseal<TempEntry[] | string>(PURPOSE, this.cookies.get(COOKIE));
    if (Array.isArray(sealed)) this.loaded = JSON.stringify(sealed);
    else if (sealed && storeAllowed) {
      this.storeId = digestOf(sealed);
      this.loaded = (await this.sessions.store.load(this.storeId))?.values.get('entries') ?? '[]';
    }
    this.tempData.restore(JSON.parse(this.loaded) as TempEntry[]);
  }

  async save(storeAllowed: boolean): Promise<void> {
    // What a script or a prefetch has read, the user has not seen yet.
    if (this.loaded !== '[]' && isBackground(this.request)) this.tempData.keep();
    const entries = this.tempData.remaining();
    const json = JSON.stringify(entries);
    if (json === this.loaded) return;
    const replaced = this.storeId;
    this.loaded = json;
    if (entries.length === 0) this.cookies.delete(COOKIE);
    else if (this.sessions.options.tempData === 'session') await this.saveInStore(json, storeAllowed);
    else this.setCookie(entries);
    if (replaced) await this.sessions.store.delete(replaced);
  }

  private async saveInStore(json: string, storeAllowed: boolean): Promise<void> {
    if (!storeAllowed) {
      throw new PurlinError(
        "TempData is kept in the session, which is disabled here. Enable it, or use tempData: 'cookie'.",
      );
    }
    const token = randomToken();
    const expiresAt = Date.now() + TEMP_DATA_SECONDS * 1000;
    this.storeId = digestOf(token);
    await this.sessions.store.create(this.storeId, { values: new Map([['entries', json]]), expiresAt });
    this.setCookie(token);
  }

  private setCookie(value: TempEntry[] | string): void {
    const sealed = this.signer.seal(PURPOSE, value);
    if (sealed.length > LARGEST_COOKIE) {
      throw new PurlinError(
        "TempData is too large for a cookie. Keep less in it, or set session: { tempData: 'session' }.",
      );
    }
    this.cookies.set(COOKIE, sealed, { maxAge: TEMP_DATA_SECONDS });
  }
}
