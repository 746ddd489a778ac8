import { fire } from './events.js';
import { focusFirstError } from './focus.js';
import { askForPage, holdSubmission } from './form-requests.js';
import { avoidIdsInUse } from './ids.js';
import { enhanceNew, message, on } from './page.js';
import { RequestFailure } from './request-failure.js';
import { clearFailure, showFailure } from './requests.js';
import { focusRow, indexOf, isBlank, rowsIn, takeIndexes, tell } from './row-table.js';

// The event's own target is not the control with the focus, where that is a select.
document.addEventListener('paste', (event) => {
  const control = document.activeElement;
  if (event.defaultPrevented || !control?.matches('[data-rows] td :is(input, select, textarea)')) return;
  const text = event.clipboardData.getData('text/plain');
  const table = control.closest('[data-rows]');
  const isBlock = text.includes('\t') || (control.localName !== 'textarea' && /\n/.test(text.trim()));
  if (!isBlock || !columnsOf(table)) return;
  event.preventDefault();
  holdSubmission(control.form, paste(table, text, control.closest('td')));
});

on('click', '[data-rows] button[name=_paste]', (event, button) => {
  event.preventDefault();
  const table = button.closest('[data-rows]');
  const { value } = boxOf(table);
  boxOf(table).value = '';
  if (value.trim()) holdSubmission(button.form, paste(table, value));
});

/** The server reads the cells and draws their rows. They go below `cell`'s row, and overwrite nothing. */
async function paste(table, text, cell) {
  const list = table.dataset.rows;
  const box = boxOf(table);
  // The server numbers new rows after the last one that it is sent, which is this stand-in.
  const standIn = takeIndexes(table, text.split(/\r\n?|\n/).length + 1);
  const values = {
    _paste: list,
    [`_cells.${list}`]: text,
    [`_columns.${list}`]: columnsOf(table)
      .slice(cell?.cellIndex ?? 0)
      .join(),
    [`${list}[${standIn}]._spare`]: 'true',
  };
  const isLeftOut = (name) => name === '_version' || name === `${list}._order` || name.startsWith(`${list}[`);
  const from = document.activeElement;
  table.ariaBusy = 'true';
  try {
    const { page } = await askForPage(box.form, values, isLeftOut);
    const drawn = page.querySelector(`[data-rows="${CSS.escape(list)}"]`);
    const rows = rowsIn(drawn).filter((row) => Number(indexOf(row)) > standIn);
    clearFailure(table);
    const refusal = drawn.querySelector(':scope > .field-error');
    if (refusal) return giveBack(table, text, new RequestFailure(refusal.textContent));
    if (rows.length === 0) return;
    const hasFocus = document.activeElement === from;
    insert(table, rows, cell?.parentElement);
    box.closest('details').open = false;
    if (hasFocus && !focusFirstError(table)) focusRow(rows.at(-1));
    tell(table, message('rows-added').replace('{count}', rows.length));
    fire(table, 'input');
  } catch (error) {
    giveBack(table, text, error);
  } finally {
    table.ariaBusy = null;
  }
}

function insert(table, rows, below) {
  const anchor = below?.isConnected ? below : rowsIn(table).at(-1);
  avoidIdsInUse(rows);
  if (anchor) anchor.after(...rows);
  else table.querySelector('tbody').append(...rows);
  if (anchor && isBlank(anchor)) anchor.remove();
  enhanceNew();
}

function giveBack(table, text, error) {
  boxOf(table).value = text;
  boxOf(table).closest('details').open = true;
  showFailure(table, error);
}

function boxOf(table) {
  return table.querySelector('textarea[name^="_cells."]');
}

function columnsOf(table) {
  return table.querySelector('[name^="_columns."]')?.value.split(',');
}
