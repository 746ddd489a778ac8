import { isLocalUrl } from '../http/local-url.js';
import type { ActionName, RouteValues } from '../routing/urls.js';
import type { Class } from '../support/types.js';
import { ActionResult } from './action-result.js';

export type RedirectTarget =
  | { url: string }
  | { controller: Class; action: string; values: RouteValues }
  | { route: string; values: RouteValues };

/** 302 after GET and 303 after a post; when permanent, 301 and 308. */
export class RedirectResult extends ActionResult {
  readonly kind = 'redirect';
  /** @internal */
  noticeText?: string;
  /** @internal */
  keepsQuery = false;

  /** @internal */
  constructor(
    readonly target: RedirectTarget,
    readonly permanent: boolean,
  ) {
    super();
  }

  /** Shows a message once, on the page that the redirect leads to. */
  notice(text: string): this {
    this.noticeText = text;
    return this;
  }

  /** Carries this request's query string over. */
  keepQuery(): this {
    this.keepsQuery = true;
    return this;
  }
}

/** To any URL; `~/` stands for the app's root. For a URL that a request supplied, use `localRedirect`. */
export function redirect(url: string): RedirectResult {
  return new RedirectResult({ url }, false);
}

/** To `url` if it is on this site, and otherwise to `fallback`. */
export function localRedirect(url: string | null | undefined, fallback = '~/'): RedirectResult {
  return redirect(isLocalUrl(url) ? url : fallback);
}

export function redirectToAction<C extends object>(
  controller: Class<C>,
  action: ActionName<C>,
  values: RouteValues = {},
): RedirectResult {
  return new RedirectResult({ controller, action, values }, false);
}

export function redirectToRoute(route: string, values: RouteValues = {}): RedirectResult {
  return new RedirectResult({ route, values }, false);
}

export function redirectPermanent(url: string): RedirectResult {
  return new RedirectResult({ url }, true);
}

export function redirectToActionPermanent<C extends object>(
  controller: Class<C>,
  action: ActionName<C>,
  values: RouteValues = {},
): RedirectResult {
  return new RedirectResult({ controller, action, values }, true);
}

export function redirectToRoutePermanent(route: string, values: RouteValues = {}): RedirectResult {
  return new RedirectResult({ route, values }, true);
}
