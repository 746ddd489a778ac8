// Keeps current what live() has marked. The server says only how each part stands; this reads the page again if it differs.
import { showNote } from './live/notes.js';
import { refresh } from './live/refresh.js';
import { Stream } from './live/stream.js';

/** A page can differ for good from what the server draws, as when it shows the time. */
const TRIES = 2;
const MOST_PAGES = 4;
/** A message from TempData is in no later copy of the page, so it gets this long to be read. */
const READING_MS = 10_000;

/** By the pass of each page, the server's last word on it: the `states` of its parts, or its `ending`. */
const heard = new Map();
const stream = new Stream((pass, news) => {
  const isSame = JSON.stringify(heard.get(pass)?.states) === JSON.stringify(news.states);
  heard.set(pass, { ...news, tries: isSame ? (heard.get(pass)?.tries ?? 0) : 0, isDue: true });
  update();
});
let forms = [];
let sentForm;
let isRefreshing = false;
let isPressed = false;
let owesRow = false;

function update() {
  // What is under a dialog is refreshed, and what is in one is not.
  const markers = [...document.querySelectorAll('script[data-live]')].filter(
    (marker) => !marker.closest(isForm(marker) ? 'dialog:not([open])' : 'dialog'),
  );
  follow(markers);
  for (const marker of markers) tell(marker);
  const stale = markers.filter(isStale);
  const isInTheWay = isRefreshing || isPressed || document.hidden || document.querySelector('dialog[open]');
  if (stale.length > 0 && !isInTheWay) catchUp(stale);
}

function follow(markers) {
  // A form that has been drawn again has a version that the server's last word may be older than.
  const drawn = markers.filter((marker) => isForm(marker) && !forms.includes(marker));
  forms = markers.filter(isForm);
  for (const { dataset } of drawn) heard.delete(dataset.pass);
  const passes = [...new Set(markers.map(({ dataset }) => dataset.pass))];
  for (const pass of heard.keys()) if (!passes.includes(pass)) heard.delete(pass);
  const open = document.hidden ? [] : passes.filter((pass) => !heard.get(pass)?.ending);
  stream.follow(markers[0]?.dataset.stream, open.slice(-MOST_PAGES), drawn.length > 0);
}

function tell(marker) {
  const { pass, live, state } = marker.dataset;
  const { ending, states } = heard.get(pass) ?? {};
  if (!ending && !states) return;
  // The user's own save is heard of before its answer arrives.
  if (isForm(marker) && (marker.closest('[aria-busy]') || isLeaving())) return;
  const isChanged = isForm(marker) && states?.[live] !== undefined && states[live] !== state;
  showNote(marker, ending ?? (isChanged ? 'changed' : undefined));
}

function isStale(marker) {
  const { pass, live, state } = marker.dataset;
  const { states, tries, isDue } = heard.get(pass) ?? {};
  if (isForm(marker) || !states) return false;
  if ('hasMessage' in marker.dataset && performance.now() < READING_MS) return false;
  return (
    (isDue && tries < TRIES && states[live] !== state) || (owesRow && !document.querySelector('.cell-editor'))
  );
}

async function catchUp(markers) {
  const news = heard.get(markers[0].dataset.pass);
  [isRefreshing, owesRow, news.isDue] = [true, false, false];
  try {
    // If it fails, the next heartbeat has it tried again.
    if (await refresh(markers, () => isPressed)) news.tries++;
    owesRow = document.querySelector('.cell-editor') !== null;
  } finally {
    isRefreshing = false;
  }
  update();
}

function isForm({ dataset }) {
  return dataset.kind === 'form';
}

function isLeaving() {
  return sentForm !== undefined && !sentForm.defaultPrevented;
}

// The user may have signed in again in another tab.
function resume() {
  for (const [pass, { ending }] of heard) if (ending === 'signedOut' && !document.hidden) heard.delete(pass);
  update();
}

addEventListener('submit', (event) => (sentForm = event));
for (const type of ['input', 'pageshow']) addEventListener(type, () => (sentForm = undefined));
// A click would be lost if its target were replaced between the press and the release.
addEventListener('pointerdown', () => (isPressed = true));
for (const type of ['pointerup', 'pointercancel', 'contextmenu', 'change', 'keyup', 'blur']) {
  addEventListener(type, () =>
    setTimeout(() => {
      isPressed = false;
      update();
    }),
  );
}
document.addEventListener('visibilitychange', resume);
addEventListener('focus', resume);
new MutationObserver(update).observe(document.body, {
  childList: true,
  subtree: true,
  attributeFilter: ['aria-busy'],
});
update();
