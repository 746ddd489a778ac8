import { fire } from './events.js';
import { message, on } from './page.js';
import { addRow, indexOf, isBlank, rowsIn, tell } from './row-table.js';

// Each file gets its row at once, so that its other cells can be filled in before the form is saved.
on('change', '[data-rows] input[data-file-cell]', (_event, chooser) => {
  const table = chooser.closest('[data-rows]');
  const files = [...chooser.files];
  if (files.length === 0) return;
  const last = rowsIn(table).at(-1);
  let blank = last && isBlank(last) ? last : undefined;
  for (const file of files) {
    const row = blank ?? addRow(table);
    const name = `${table.dataset.rows}[${indexOf(row)}].${chooser.dataset.fileCell}`;
    const transfer = new DataTransfer();
    transfer.items.add(file);
    row.querySelector(`input[type=file][name="${CSS.escape(name)}"]`).files = transfer.files;
    blank = undefined;
  }
  chooser.value = '';
  tell(table, message('rows-added').replace('{count}', files.length));
  fire(table, 'input');
});
