import { boxFor, offer } from './choices.js';
import { fire } from './events.js';
import { element } from './page.js';
import { addRow, indexOf, rowsIn } from './row-table.js';

/** A form's rows and values, as plain JSON. It has no password and no file. */
export function stateOf(form) {
  return {
    rows: tablesOf(form).map((table) => rowsIn(table).map(indexOf)),
    controls: controlsOf(form).map((control) => {
      const { name, type, value, checked } = control;
      const label = control.selectedOptions?.[0] ?? (checked && control.closest('label'));
      return { name, type, value, checked, label: label?.textContent?.trim() };
    }),
  };
}

export function restoreState(form, { rows, controls }) {
  tablesOf(form).forEach((table, position) => restoreRows(table, rows[position] ?? []));
  const waiting = new Map();
  for (const control of controlsOf(form))
    waiting.set(keyOf(control), [...(waiting.get(keyOf(control)) ?? []), control]);
  for (const saved of controls) {
    const control = waiting.get(keyOf(saved))?.shift() ?? makeControl(form, saved);
    if (!control) continue;
    if (control.options) offer(control, saved);
    // A typed control would blank the text that could not be read.
    if (saved.type === 'text' && control.localName === 'input') control.type = 'text';
    if (isBox(saved)) control.checked = saved.checked;
    else control.value = saved.value;
  }
  // An index that was a new row's may be a stored row's by now.
  for (const control of [...waiting.values()].flat()) {
    if (control.type === 'hidden' && control.closest('[data-rows] tr')) control.remove();
  }
  announceRestored(form);
}

/** Scripts that stand in for a control listen for this, to show its value anew. */
export function announceRestored(form) {
  for (const control of controlsOf(form)) {
    fire(control, 'purlin:restored');
    if (control.localName === 'textarea') control.dispatchEvent(new Event('change'));
  }
}

function restoreRows(table, indexes) {
  const shown = new Map(rowsIn(table).map((row) => [indexOf(row), row]));
  table
    .querySelector('tbody')
    .replaceChildren(...indexes.map((index) => shown.get(index) ?? addRow(table, index)));
}

/** For a record that was found by a look-up, and for what tells which stored row a row is. */
function makeControl(form, saved) {
  const { name, type } = saved;
  const inRow = /^.+\]\./.exec(name)?.[0];
  if (type === 'hidden' && inRow) {
    const row = form.querySelector(`[name^="${CSS.escape(inRow)}"]`)?.closest('tr');
    return row?.lastElementChild.appendChild(element('input', { type, name }));
  }
  const choices = form
    .querySelector(`[data-look-up="${CSS.escape(name)}"]`)
    ?.parentElement.querySelector('.choices');
  return choices && saved.checked ? boxFor(choices, name, saved) : undefined;
}

function tablesOf(form) {
  return [...form.querySelectorAll('[data-rows]')];
}

function controlsOf(form) {
  return [...form.querySelectorAll(':is(input, select, textarea)[name]')].filter(
    ({ type, multiple }) => type !== 'password' && type !== 'file' && !multiple,
  );
}

function keyOf(control) {
  return JSON.stringify([control.name, control.type === 'hidden', isBox(control) && control.value]);
}

function isBox({ type }) {
  return type === 'checkbox' || type === 'radio';
}
