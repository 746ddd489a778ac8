import { CellEditor } from './cell-editor.js';
import { element, enhance, enhanceNew, on } from './page.js';
import { clearFailure, failureOf, parsePage, send, showFailure } from './requests.js';

let editor;
/** Each step waits for the one before, since a save replaces the rows that a later click was made on. */
let steps = Promise.resolve();

enhance('table[data-edit-label] tbody tr:has([data-edit])', (row) => {
  const table = row.closest('table');
  const locked = row.dataset.locked?.split(' ') ?? [];
  const name = row.querySelector('td[data-label]').textContent.trim();
  for (const heading of table.querySelectorAll('th[data-edits]')) {
    if (locked.includes(heading.dataset.edits)) continue;
    const values = { label: heading.textContent, name };
    const label = table.dataset.editLabel.replace(/\{(label|name)\}/g, (_, key) => values[key]);
    const cell = row.cells[heading.cellIndex];
    cell.classList.add('editable');
    cell.append(element('button', { type: 'button', class: 'edit-cell', 'aria-label': label }));
  }
});

on('click', 'td.editable', ({ target }, cell) => {
  if (target.closest('a, .cell-editor') || (!target.matches('.edit-cell') && String(getSelection()))) return;
  const place = placeOf(cell);
  inTurn(place, async () => {
    if (editor?.cell === cellAt(place) || !(await finish())) return;
    const current = cellAt(place);
    if (!current) return;
    const label = current.querySelector('.edit-cell').ariaLabel;
    const about = { ...place, label, texts: current.closest('table').dataset };
    // A live page leaves a busy row as it is.
    current.ariaBusy = 'true';
    editor = await CellEditor.open(current, about).finally(() => (current.ariaBusy = null));
    if (!editor) location.assign(place.url);
  });
});

on('submit', '.cell-editor', (event, form) => {
  event.preventDefault();
  inTurn(placeOf(form.closest('td')), () => form.isConnected && finish());
});

on('click', '.cell-editor [data-cancel]', cancel);

on('keydown', 'td.editable', (event, cell) => {
  const { key, target } = event;
  if (key === 'Escape' && editor?.cell === cell) cancel();
  else if (key === 'Enter' && target.matches('select')) target.form.requestSubmit();
  else if (/^Arrow(Up|Down)$/.test(key) && target.matches('.edit-cell')) {
    const buttons = [
      ...cell.closest('tbody').querySelectorAll(`td:nth-child(${cell.cellIndex + 1}) > .edit-cell`),
    ];
    buttons[buttons.indexOf(target) + (key === 'ArrowUp' ? -1 : 1)]?.focus();
  } else return;
  event.preventDefault();
});

addEventListener('beforeunload', (event) => {
  if (editor?.cell.isConnected && editor.isChanged) event.preventDefault();
});

function inTurn({ grid }, step) {
  steps = steps.then(async () => {
    const frame = document.getElementById(grid);
    try {
      clearFailure(frame);
      await step();
    } catch (error) {
      showFailure(frame ?? document.body, error);
    }
  });
}

function cancel() {
  editor?.close();
  editor?.cell.querySelector('.edit-cell').focus();
  editor = undefined;
}

/** Closes the open editor, saving what was changed. False when that is refused. */
async function finish() {
  const open = editor;
  const isChanged = open?.cell.isConnected && open.isChanged;
  if (isChanged && !(await open.save())) return false;
  cancel();
  if (isChanged) await refresh(open.about);
  return true;
}

/** Reads the list again, for what the save has changed besides: derived cells, totals, the order. Ticks stay. */
async function refresh(place) {
  const answer = await send(location.href, { headers: { Accept: 'text/html' } });
  if (!answer.ok) throw failureOf(answer);
  const frame = document.getElementById(place.grid);
  const fresh = parsePage(answer.text).getElementById(place.grid);
  if (!fresh) return location.reload();
  const ticked = new Set([...frame.querySelectorAll('td.tick :checked')].map(({ value }) => value));
  for (const box of fresh.querySelectorAll('td.tick input')) box.checked = ticked.has(box.value);
  const scrolled = frame.querySelector('.table-scroll').scrollLeft;
  const focused = document.activeElement.closest('td.editable');
  const wanted = focused && frame.contains(focused) && placeOf(focused);
  frame.replaceWith(fresh);
  enhanceNew();
  const table = fresh.querySelector('.table-scroll');
  table?.scrollTo({ left: scrolled });
  if (document.activeElement === document.body)
    (cellAt(wanted || place)?.querySelector('.edit-cell') ?? table)?.focus();
  const status = fresh.appendChild(element('p', { class: 'unseen', role: 'status' }));
  requestAnimationFrame(() => status.append(place.texts.saved));
}

function placeOf(cell) {
  return {
    grid: cell.closest('.grid-frame').id,
    url: cell.parentElement.querySelector('[data-edit]').href,
    name: cell.closest('table').tHead.rows[0].cells[cell.cellIndex].dataset.edits,
  };
}

function cellAt({ grid, url, name }) {
  return [...document.getElementById(grid).querySelectorAll('td.editable')].find((cell) => {
    const place = placeOf(cell);
    return place.url === url && place.name === name;
  });
}
