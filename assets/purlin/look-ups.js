import { Combobox } from './combobox.js';
import { choose } from './choices.js';
import { fire } from './events.js';
import { enhance, message } from './page.js';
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
  if (select) standInFor(select, input);
  else addToChoices(field, input);
  const create = field.querySelector(':scope > [data-new-record]');
  if (create) box.after(create);
  // The list offers it too, so in a row Tab can go straight on to the next cell.
  if (create?.closest('[data-rows]')) create.tabIndex = -1;
  new Combobox(input, {
    search,
    choose: (item) => choose(field, name, item),
    extra: create && { label: `${create.title}…`, run: () => create.click() },
  });
  // It has the select's label now.
  if (select && input.labels.length > 0) input.removeAttribute('aria-label');
});

/** The text box stands in for the select, which stays hidden to hold the value. */
function standInFor(select, input) {
  const hadFocus = document.activeElement === select;
  for (const name of ['id', 'required', 'autofocus', 'aria-invalid', 'aria-describedby', 'aria-label']) {
    if (select.hasAttribute(name)) input.setAttribute(name, select.getAttribute(name));
    select.removeAttribute(name);
  }
  select.hidden = true;
  input.value = input.defaultValue = chosenIn(select);
  if (hadFocus) input.focus();

  let isTyping = false;
  const show = () => {
    if (isTyping) return;
    input.value = chosenIn(select);
    input.setCustomValidity('');
  };
  for (const type of ['change', 'purlin:restored']) select.addEventListener(type, show);
  input.addEventListener('input', () => {
    input.setCustomValidity(input.value ? message('choose-match') : '');
    if (!select.value) return;
    isTyping = true;
    select.replaceChildren(new Option('', '', true, true));
    fire(select, 'change');
    isTyping = false;
  });
}

function chosenIn(select) {
  return select.value ? select.selectedOptions[0].text : '';
}

function addToChoices(field, input) {
  input.value = '';
  input.addEventListener('input', () => input.setCustomValidity(input.value ? message('choose-match') : ''));
  field.querySelector('.choices').addEventListener('change', ({ isTrusted }) => {
    if (isTrusted) return;
    input.value = '';
    input.setCustomValidity('');
  });
}
