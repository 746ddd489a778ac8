import { fire } from './events.js';
import { element } from './page.js';

/** Chooses a record in the select or among the boxes that `field` holds. */
export function choose(field, name, item) {
  const select = field.querySelector('select');
  const control = select ?? boxFor(field.querySelector('.choices'), name, item);
  if (select) offer(select, item).selected = true;
  else control.checked = true;
  fire(control, 'input');
  fire(control, 'change');
}

/** The select's option for a record, which is added if it has none. */
export function offer(select, { value, label }) {
  return (
    [...select.options].find((option) => option.value === value) ??
    select.appendChild(new Option(label, value))
  );
}

/** As the server would have drawn it. */
export function boxFor(choices, name, { value, label }) {
  const known = [...choices.querySelectorAll('input')].find((box) => box.value === value);
  if (known) return known;
  const box = element('input', { type: 'checkbox', name, value });
  choices.append(element('label', {}, box, ` ${label}`));
  return box;
}
