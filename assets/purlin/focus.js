/** Gives the focus to the first field that is in error, and tells whether there was one. */
export function focusFirstError(place) {
  // What the other person saved must be read first.
  if (place.querySelector('.conflict')) return false;
  const control = [...place.querySelectorAll('[aria-invalid=true]')].find((each) => each.offsetParent);
  control?.focus();
  return control !== undefined;
}

// Without a script, the summary has the focus. This waits for the other scripts, one of which may open the error's tab.
if (document.querySelector('.error-summary[autofocus]'))
  addEventListener('DOMContentLoaded', () => focusFirstError(document));
