import { element } from '../page.js';

const QUIET_MS = 10_000;

// A screen reader tells of a change to a region that was there already.
const announcer = document.body.appendChild(element('p', { class: 'unseen', 'aria-live': 'polite' }));
const shown = new WeakMap();

/** For screen readers alone, and not again while the last is fresh. */
export function announce(text) {
  if (announcer.textContent) return;
  announcer.textContent = text;
  setTimeout(() => announcer.replaceChildren(), QUIET_MS);
}

/** Shows the marker's text of this name above its page or form, or with no name takes it away. The focus stays. */
export function showNote(marker, name) {
  if (shown.get(marker) === name) return;
  shown.set(marker, name);
  const place = marker.closest('.dialog-body, main') ?? document.body;
  place.querySelector(':scope > .live-note')?.remove();
  if (!name) return;
  const { [name]: text = marker.dataset.refused, url, signIn } = marker.dataset;
  const note = element('p', { class: 'form-note live-note', role: 'status' });
  // Opened as a page, the same address leads to the app's sign-in.
  const link = name === 'signedOut' ? [' ', element('a', { href: url, target: '_blank' }, signIn)] : [];
  place.prepend(note);
  requestAnimationFrame(() => note.append(text, ...link));
}
