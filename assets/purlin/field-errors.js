import { element } from './page.js';

export function errorOf(form, name) {
  return form.querySelector(`.field-error[data-field="${CSS.escape(name)}"]`);
}

/** The control that the user sees for a field: a look-up's text box, where that stands in for a select. */
export function faceOf([control]) {
  return (control.hidden && control.parentElement.querySelector('[data-look-up] input')) || control;
}

/** As the server draws them. */
export function showErrors(form, name, controls, errors) {
  const control = faceOf(controls);
  const text = errors.join(' ');
  if (control.localName === 'output' && !text && !control.hasAttribute('aria-describedby')) return;
  const shown = errorOf(form, name);
  if ((shown?.textContent ?? '') === text) return;
  const place = control.closest('.field, td') ?? controls[0].parentElement;
  const described = control.id ? control : place;
  const id = shown?.id || `${described.id}-error`;
  const others = (described.getAttribute('aria-describedby') ?? '')
    .split(' ')
    .filter((other) => other && other !== id);
  const error = text && element('p', { class: 'field-error', id, role: 'alert', 'data-field': name }, text);
  if (shown) shown.replaceWith(error);
  else place.append(error);
  if (control.id && control.localName !== 'output') control.ariaInvalid = text ? 'true' : null;
  described.setAttribute('aria-describedby', [...others, ...(text ? [id] : [])].join(' '));
}
