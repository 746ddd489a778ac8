import { Combobox } from './combobox.js';
import { element, enhance, message } from './page.js';
import { askAbout } from './requests.js';

enhance('[data-look-up]', (box) => {
  const name = box.dataset.lookUp;
  const input = box.querySelector('input');
  const field = box.parentElement;
  const select = field.querySelector('select');
  const search = (text, signal) => askAbout(input.form, { _lookup: name, [`_find.${name}`]: text }, signal);
  box.replaceChildren(input);
  box.classList.add('scripted');
  input.removeAttribute('name');
  input.removeAttribute('maxlength');
  const choose = select ? chooseOne(input, select) : chooseMany(input, field.querySelector('.choices'), name);
  new Combobox(input, { search, choose });
  // It has the select's label now.
  if (select && input.labels.length > 0) input.removeAttribute('aria-label');
});

/** The text box stands in for the select, which stays hidden to hold the value. */
function chooseOne(input, select) {
  for (const name of ['id', 'required', 'aria-invalid', 'aria-describedby', 'aria-label']) {
    if (select.hasAttribute(name)) input.setAttribute(name, select.getAttribute(name));
    select.removeAttribute(name);
  }
  select.hidden = true;
  input.value = select.value ? select.selectedOptions[0].text : '';

  const hold = ({ value, label }) => {
    select.replaceChildren(new Option(label, value, true, true));
    select.dispatchEvent(new Event('change', { bubbles: true }));
  };
  input.addEventListener('input', () => {
    if (select.value) hold({ value: '', label: '' });
    input.setCustomValidity(input.value ? message('choose-match') : '');
  });
  return (item) => {
    hold(item);
    input.value = item.label;
    input.setCustomValidity('');
  };
}

/** Each choice becomes a ticked box, as the server would have drawn it. */
function chooseMany(input, choices, name) {
  input.value = '';
  input.addEventListener('input', () => input.setCustomValidity(input.value ? message('choose-match') : ''));
  return ({ value, label }) => {
    let box = [...choices.querySelectorAll('input')].find((other) => other.value === value);
    if (!box)
      choices.append(
        element('label', {}, (box = element('input', { type: 'checkbox', name, value })), ` ${label}`),
      );
    box.checked = true;
    box.dispatchEvent(new Event('change', { bubbles: true }));
    input.value = '';
    input.setCustomValidity('');
  };
}
