import { enhanceNew } from './page.js';

export const CONTROLS = 'input:not([type=hidden]), select, textarea';

/** Marks where an index goes, in the names and ids of the blank row. */
const BLANK_INDEX = '__index__';

/** An index is never used twice while the page is open, so a late answer cannot land in the wrong row. */
const nextIndexes = new WeakMap();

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
