import { parse } from 'csv-parse/sync';
import { fieldPostedAs } from '../binding/allow-list.js';
import { CELLS_PREFIX, COLUMNS_PREFIX } from '../binding/form-commands.js';
import type { ActionContext } from '../context/action-context.js';
import { squash } from '../cells/cell-text.js';
import { excerpt } from '../cells/unclear-cell.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import type { Problem } from '../records/refusals.js';
import { currentLimits, pastLimit } from '../support/limits.js';
import { t } from '../support/translate.js';
import { hintsOf } from '../views/form-hints.js';
import { pastedCellReader } from './pasted-cells.js';
import { amendPost, appendRows, postpone, type FormValues } from './posted-form.js';
import type { Finish } from './row-commands.js';

/** Each line of a block from a spreadsheet becomes a new row. A cell that cannot be read keeps its text, with an error. */
export async function addPastedRows(context: ActionContext, list: Field): Promise<Finish> {
  const { state } = context;
  const text = state.body.first(CELLS_PREFIX + list.name) ?? '';
  const shown = [...new Set(state.body.first(COLUMNS_PREFIX + list.name)?.split(','))];
  const { names, lines } = withoutHeadings(list, shown, linesIn(text));
  postpone(state);
  if (state.body.indexesOf(list.name).length + lines.length > currentLimits().rows) {
    return (form) => {
      form.typed.set(CELLS_PREFIX + list.name, [text]);
      form.addProblem({ field: list.name, message: pastLimit('rows').message });
    };
  }

  // A column that nobody types into, such as an amount that is worked out, has no reader.
  const readers = names.map((name) => {
    const field = cellNamed(list, name);
    return field && pastedCellReader(context, field);
  });
  const prefixes = appendRows(state, list, lines.length);
  // The box is emptied, or a form that is kept for later would bring the cells back beside their rows.
  const values: FormValues = { [CELLS_PREFIX + list.name]: '' };
  const problems: Problem[] = [];
  const pastedTexts = new Map<string, string>();
  for (const [position, cells] of lines.entries()) {
    const prefix = prefixes[position];
    for (const [column, read] of readers.entries()) {
      if (!read || !cells[column]) continue;
      const { texts, message } = await read(cells[column]);
      values[prefix + names[column]] = texts;
      pastedTexts.set(prefix + names[column], cells[column]);
      if (message) problems.push({ field: prefix + names[column], message });
    }
    const rest = cells.slice(names.length).filter(Boolean).join(', ');
    if (rest) {
      const message = t('There is no column for "{text}".', { text: excerpt(rest, 200) });
      problems.push({ field: prefix.slice(0, -1), message });
    }
  }
  amendPost(state, values);

  return (form) => {
    const rows = form.rows.get(list.name);
    const pasted = new Set(prefixes);
    for (const [index, row] of rows ?? []) if (row.spare && !pasted.has(row.prefix)) rows?.delete(index);
    for (const problem of problems) form.addProblem(problem);
    for (const [field, cell] of pastedTexts) {
      if (!form.cleared?.delete(field)) continue;
      const message = t('"{text}" cannot be chosen here. Choose another.', { text: excerpt(cell) });
      form.addProblem({ field, message });
    }
    hintsOf(form).focus = prefixes[0];
  };
}

/** A spreadsheet quotes a cell that has a tab or a line break in it, and leaves other quotes as they are. */
function linesIn(text: string): string[][] {
  const options = {
    delimiter: '\t',
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_quotes: true,
    relax_column_count: true,
  };
  let lines: string[][];
  try {
    lines = parse(text, options);
  } catch {
    lines = parse(text, { ...options, quote: false });
  }
  return lines.map((cells) => cells.map((cell) => cell.trim())).filter((cells) => cells.some(Boolean));
}

/** A first line that has nothing but headings says which columns the others have. */
function withoutHeadings(
  list: Field,
  shown: string[],
  lines: string[][],
): { names: string[]; lines: string[][] } {
  const model = ModelMetadata.targetOf(list);
  const isCalled = (name: string, heading: string): boolean =>
    [name, t(model.findField(name)?.label ?? name)].map(squash).includes(squash(heading));
  const named = (lines[0] ?? []).map((heading) => shown.find((name) => isCalled(name, heading)));
  const hasHeadings = lines.length > 1 && named.every(Boolean) && new Set(named).size === named.length;
  return hasHeadings ? { names: named as string[], lines: lines.slice(1) } : { names: shown, lines };
}

function cellNamed(list: Field, name: string): Field | undefined {
  const field = fieldPostedAs([list], `${list.name}[0].${name}`);
  return field && !field.upload && field.kind !== 'rows' && !field.members ? field : undefined;
}
