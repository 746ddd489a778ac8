import { parsePage, send } from '../requests.js';
import { announce } from './notes.js';
import { patch } from './patch.js';

/** Reads the markers' page again, and brings their parts up to date. False when it could not be read. */
export async function refresh(markers, isPressed) {
  const { url, pass, updated } = markers[0].dataset;
  const headers = { Accept: 'text/html', 'X-Purlin-Live': pass };
  const answer = await send(url, { headers, cache: 'no-store', redirect: 'error' }).catch(() => undefined);
  if (!answer?.ok) return false;
  while (isPressed()) await new Promise((resolve) => setTimeout(resolve, 50));

  const page = parsePage(answer.text);
  const whole = markers.find(({ dataset }) => dataset.kind === 'page');
  for (const marker of (whole ? [whole] : markers).filter(({ isConnected }) => isConnected)) {
    const { live, state } = marker.dataset;
    const twin = [...page.querySelectorAll('script[data-live]')].find(({ dataset }) => dataset.live === live);
    const [region, fresh] = whole
      ? [contentOf(document), contentOf(page)]
      : [marker.parentElement, twin?.parentElement];
    if (twin?.dataset.state !== state) announce(updated);
    if (whole) retitle(page);
    if (fresh) await patch(region, fresh);
    else region.replaceChildren();
    region.dispatchEvent(new Event('purlin:refreshed', { bubbles: true }));
  }
  return true;
}

function contentOf(page) {
  return page.querySelector('main') ?? page.body;
}

function retitle(page) {
  document.title = page.title;
  const [trail, fresh] = [document, page].map((each) => each.querySelector('.breadcrumb-trail'));
  if (trail && fresh && trail.textContent !== fresh.textContent) trail.replaceWith(fresh);
}
