import { element, enhance, enhanceNew, message, on } from './page.js';

const CONTROLS = 'input:not([type=hidden]), select, textarea';

/** Marks where an index goes, in the names and ids of the blank row. */
const BLANK_INDEX = '__index__';

on('click', '[data-rows] button[name=_add]', (event, button) => {
  event.preventDefault();
  const table = button.closest('[data-rows]');
  const blank = table.querySelector(':scope > template').content.firstElementChild;
  const row = document.importNode(blank, true);
  const index = nextIndexIn(table);
  for (const each of [row, ...row.querySelectorAll(':not(option)')]) {
    for (const attribute of each.attributes) attribute.value = attribute.value.replaceAll(BLANK_INDEX, index);
  }
  table.querySelector('tbody').append(row);
  enhanceNew();
  [...row.querySelectorAll(CONTROLS)].find((control) => !control.hidden)?.focus();
});

enhance('[data-rows] input[name$="._remove"]', (box) => {
  const row = box.closest('tr');
  const button = element('button', { type: 'button', class: 'row-remove' });
  // It stays in sight, struck out, so that a slip can be undone before the form is saved.
  const show = () => {
    row.classList.toggle('removed', box.checked);
    button.textContent = message(box.checked ? 'undo' : 'remove');
  };
  button.addEventListener('click', () => {
    if (row.querySelector('[name$="._spare"]')) return discard(row);
    box.checked = !box.checked;
    box.dispatchEvent(new Event('input', { bubbles: true }));
    show();
    // The browser must not hold the form back for what is wrong in a row that is going.
    for (const control of row.querySelectorAll(CONTROLS)) {
      if (control !== box) control.disabled = box.checked && !control.validity.valid;
    }
  });
  const label = box.closest('label') ?? box;
  label.hidden = true;
  label.after(button);
  show();
});

/** A row that was never saved has nothing to undo. */
function discard(row) {
  row.closest('[data-rows]').querySelector(':scope > button[name=_add]')?.focus();
  row.remove();
}

function nextIndexIn(table) {
  const start = `${table.getAttribute('data-rows')}[`;
  const names = [...table.querySelectorAll('[name]')]
    .map(({ name }) => name)
    .filter((name) => name.startsWith(start));
  return names.reduce((next, name) => Math.max(next, parseInt(name.slice(start.length), 10) + 1 || 0), 0);
}
