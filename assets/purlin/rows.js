import { fire } from './events.js';
import { element, enhance, message, on } from './page.js';
import { addRow, CONTROLS, focusRow, takeIndexes, tell } from './row-table.js';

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

/** A row that was never saved has nothing to undo. */
function discard(row) {
  const table = row.closest('[data-rows]');
  takeIndexes(table, 0);
  table.querySelector('button[name=_add]')?.focus();
  row.remove();
  fire(table, 'input');
}
