import type { Request } from 'express';
import { isBackground } from '../http/caller.js';
import type { Cookies } from '../http/cookies.js';

import type { Signer } from '../http/signer.js';

const COOKIE = 'purlin.notice';
const PURPOSE = 'notice/1';
const LONGEST = 500;
const SECONDS = 60;

/** The message of a redirect. It is addressed to one page, so another tab or a script cannot take it. */
export class Notice {
  constructor(
    private readonly signer: Signer,
    private readonly cookies: Cookies,
    private readonly request: Request,
  ) {}

  send(text: string, url: string): void {
    const path = this.arrivalAt(url);
    this.cookies.set(COOKIE, this.signer.seal(PURPOSE, [text.slice(0, LONGEST), path]), { maxAge: SECONDS });
  }

  /** The message for this page, if there is one. */
  peek(): string | undefined {
    const [text, path] = this.signer.unseal<[string, string]>(PURPOSE, this.cookies.get(COOKIE)) ?? [];
    return text !== undefined && path === this.arrivalAt('') ? text : undefined;
  }

  take(): string | undefined {
    const text = this.peek();
    // The script of a dialog does show it.
    const isSeen = !isBackground(this.request) || this.request.get('X-Purlin-Dialog') !== undefined;
    if (text !== undefined && isSeen) this.cookies.delete(COOKIE);
    return text;
  }

  /** The path that a browser asks for when this request sends it to `url`. */
  private arrivalAt(url: string): string | undefined {
    const here = `http://host${this.request.originalUrl}`;
    return URL.canParse(url, here) ? new URL(url, here).pathname : undefined;
  }
}
