import type { Request } from 'express';
import { isSafeMethod } from '../http/caller.js';
import type { Reply } from '../http/reply.js';
import { t } from '../support/translate.js';
import { html } from '../views/html.js';

const NEVER_FOLLOWED = /^(javascript|data|blob|vbscript):$/;

/**
 * Under `form-action 'self'`, a browser refuses to follow a form's post to another site, even by way of a page of
 * this one. So it gets a page that sends it on at once. Other callers get the redirect.
 */
export function leavingSite(request: Request, reply: Reply): Reply {
  const { status, headers } = reply;
  if (
    (status !== 302 && status !== 303) ||
    !isElsewhere(request, headers.Location) ||
    !mayBeFromForm(request)
  )
    return reply;
  const url = headers.Location;
  const title = t('Continue');
  return {
    status: 200,
    headers: { ...headers, 'Content-Type': 'text/html; charset=utf-8', Refresh: `0; url=${url}` },
    body: String(
      html`<!doctype html><meta name="color-scheme" content="light dark" /><title>${title}</title
        ><a href="${url}">${title}</a>`,
    ),
  };
}

function isElsewhere({ host }: Request, location = '/'): boolean {
  const here = `http://${host}`;
  if (/^\/(?![/\\])/.test(location) || !URL.canParse(location, here)) return false;
  const target = new URL(location, here);
  return target.host !== host && !NEVER_FOLLOWED.test(target.protocol);
}

/** Over plain HTTP a browser sends no Sec-Fetch headers, but it does ask to upgrade whenever it opens a page. */
function mayBeFromForm(request: Request): boolean {
  if (request.get('X-Purlin-Dialog') !== undefined) return true;
  const opensPage =
    request.get('Sec-Fetch-Mode') === 'navigate' || request.get('Upgrade-Insecure-Requests') === '1';
  // The referrer policy lets only this site's own pages name themselves to it.
  return (
    opensPage && (!isSafeMethod(request) || Boolean(request.get('Referer')?.includes(`//${request.host}/`)))
  );
}
