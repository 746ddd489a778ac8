// A browser's Back forgets added rows, and may put a value into the wrong one. So the tab keeps each changed form itself.
import { fire } from './events.js';
import { announceRestored, restoreState, stateOf } from './form-state.js';
import { isSent, isUnsaved } from './unsaved.js';

const STORAGE_KEY = 'purlin.forms/1';
const PAGES_KEPT = 10;
/** In a token, the user's mark follows so many random characters. */
const RANDOM_LENGTH = 12;

const owner = document.querySelector('[name=_csrf]')?.value.split('.')[0].slice(RANDOM_LENGTH);
const isReturn = performance.getEntriesByType('navigation')[0]?.type === 'back_forward';

// What one user typed is gone as soon as the tab shows a page to anyone else.
if (owner !== undefined)
  store(stored().filter((page) => page.owner === owner && (isReturn || !isThis(page))));

addEventListener('input', markPage);
addEventListener('submit', markPage);

addEventListener('pagehide', () => {
  const forms = formsOfPage().map((form) => isUnsaved(form) && { isSent: isSent(form), ...stateOf(form) });
  const id = history.state?.purlinPage;
  if (id && forms.some(Boolean)) store([...stored().filter((page) => !isThis(page)), { id, owner, forms }]);
});

// After the browser has restored what it remembers.
addEventListener('pageshow', ({ persisted }) => {
  if (isReturn && !persisted && history.state?.purlinPage) setTimeout(restore);
});

function restore() {
  const { forms = [] } = stored().find(isThis) ?? {};
  formsOfPage().forEach((form, position) => {
    const saved = forms[position];
    if (saved && !hasBeenSaved(form, saved)) {
      restoreState(form, saved);
      fire(form, 'input');
      if (saved.isSent) form.dataset.keep = 'sent';
    } else {
      form.reset();
      announceRestored(form);
    }
  });
}

function hasBeenSaved(form, { isSent, controls }) {
  const version = controls.find(({ name }) => name === '_version')?.value;
  return isSent && version !== form.querySelector('[name=_version]')?.value;
}

/** Names this entry of the history, since one URL may be in it several times. */
function markPage({ target }) {
  if (history.state?.purlinPage || !formsOfPage().includes(target.closest?.('form'))) return;
  history.replaceState({ ...history.state, purlinPage: Math.random() }, '');
}

function formsOfPage() {
  return [...document.querySelectorAll('form[data-keep]')].filter((form) => !form.closest('dialog'));
}

function isThis({ id }) {
  return id === history.state?.purlinPage;
}

// Storage may be forbidden or full. The form then works as it would without this script.
function stored() {
  try {
    return JSON.parse(sessionStorage.getItem(STORAGE_KEY)) ?? [];
  } catch {
    return [];
  }
}

function store(pages) {
  try {
    sessionStorage.removeItem(STORAGE_KEY);
    if (pages.length > 0) sessionStorage.setItem(STORAGE_KEY, JSON.stringify(pages.slice(-PAGES_KEPT)));
  } catch {
    if (pages.length > 1) store(pages.slice(-1));
  }
}
