import { element, enhance, enhanceNew, fire, message, on } from './page.js';

const CONTROLS = 'input:not([type=hidden]), select, textarea';

/** Marks where an index goes, in the names and ids of the blank row. */
const BLANK_INDEX = '__index__';

/** An index is never used twice while the page is open, so a late answer cannot land in the wrong row. */
const nextIndexes = new WeakMap();

on('click', '[data-rows] button[name=_add]', (event, button) => {
  event.preventDefault();
  const table = button.closest('[data-rows]');
  focusRow(addRow(table));
  fire(table, 'input');
});

on('click', '[data-rows] button[name=_move]', (event, button) => {
  event.preventDefault();
  const row = button.closest('tr');
  const table = row.closest('[data-rows]');
  // Its neighbour is the one that moves, so the button keeps the focus.
  if (button.value.endsWith('.up')) row.after(row.previousElementSibling ?? '');
  else row.before(row.nextElementSibling ?? '');
  row.scrollIntoView({ block: 'nearest' });
  tell(table, message('row-moved').replace('{number}', row.sectionRowIndex + 1));
  fire(table, 'input');
});

enhance('[data-rows] input[name$="._remove"]', (box) => {
  const row = box.closest('tr');
  const button = element('button', { type: 'button', class: 'row-remove' });
  // It stays in sight, struck out, so that a slip can be undone before the form is saved.
  const show = () => {
    row.classList.toggle('removed', box.checked);
    button.textContent = message(box.checked ? 'undo' : 'remove');
  };
  const update = () => {
    show();
    // The browser must not hold the form back for what is wrong in a row that is going.
    for (const control of row.querySelectorAll(CONTROLS)) {
      if (control !== box) control.disabled = box.checked && !control.validity.valid;
    }
  };
  button.addEventListener('click', () => {
    if (row.querySelector('[name$="._spare"]')) return discard(row);
    box.checked = !box.checked;
    fire(box, 'input');
    update();
  });
  box.addEventListener('purlin:restored', update);
  const label = box.closest('label') ?? box;
  label.hidden = true;
  label.after(button);
  show();
});

export function rowsIn(table) {
  return [...table.querySelector('tbody').children];
}

export function indexOf(row) {
  return /\[([\w-]+)\]\.[^[]*$/.exec(row.querySelector('[name*="]."]')?.name)?.[1];
}

/** Sets so many indexes aside, and gives the first. */
export function takeIndexes(table, count) {
  const first = rowsIn(table).reduce(
    (next, row) => Math.max(next, Number(indexOf(row)) + 1 || 0),
    nextIndexes.get(table) ?? 0,
  );
  nextIndexes.set(table, first + count);
  return first;
}

export function addRow(table, index = takeIndexes(table, 1)) {
  const row = document.importNode(table.querySelector(':scope > template').content.firstElementChild, true);
  for (const each of [row, ...row.querySelectorAll(':not(option)')]) {
    for (const attribute of each.attributes) attribute.value = attribute.value.replaceAll(BLANK_INDEX, index);
  }
  table.querySelector('tbody').append(row);
  enhanceNew();
  return row;
}

export function focusRow(row) {
  [...row.querySelectorAll(CONTROLS)].find((control) => control.offsetParent)?.focus();
}

/** A row that was offered blank, and that nothing has been entered into. */
export function isBlank(row) {
  const isAsOffered = (control) => {
    if (control.options) return control.value === '' || control.selectedOptions[0]?.hasAttribute('selected');
    return control.value === control.defaultValue && control.checked === control.defaultChecked;
  };
  return (
    Boolean(row.querySelector('[name$="._spare"]')) && [...row.querySelectorAll(CONTROLS)].every(isAsOffered)
  );
}

/** Says to a screen reader what became of the rows. */
export function tell(table, text) {
  const status = table.querySelector(':scope > [role=status]');
  if (status) status.textContent = text;
}

/** A row that was never saved has nothing to undo. */
function discard(row) {
  const table = row.closest('[data-rows]');
  takeIndexes(table, 0);
  table.querySelector('button[name=_add]')?.focus();
  row.remove();
  fire(table, 'input');
}
