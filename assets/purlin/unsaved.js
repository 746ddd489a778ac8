const FORMS = 'form[data-keep]';

/** The form that is on its way to the server. */
let sent;

export function isUnsaved(form) {
  // Nobody wants to be asked before they leave a sign-in page.
  return form.dataset.keep === 'unsaved' && !form.querySelector('[autocomplete=current-password]');
}

export function hasUnsavedForm(place) {
  return [...place.querySelectorAll(FORMS)].some(
    (form) => isUnsaved(form) && !isSent(form) && !form.closest('dialog:not([open])'),
  );
}

export function isSent(form) {
  return form === sent?.target && !sent.defaultPrevented;
}

for (const type of ['input', 'change']) {
  addEventListener(type, ({ target, isTrusted }) => {
    const form = target.closest?.(FORMS);
    if (form) form.dataset.keep = 'unsaved';
    if (isTrusted) sent = undefined;
  });
}

addEventListener('submit', (event) => (sent = event));
addEventListener('beforeunload', (event) => hasUnsavedForm(document) && event.preventDefault());
