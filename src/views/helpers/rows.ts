import { cellsOf, shownCellsOf } from '../../binding/allow-list.js';
import { REMOVE_FIELD, rowKeyFieldOf, SPARE_FIELD, type FormRow } from '../../binding/form-rows.js';
import type { AnyForm } from '../../binding/form.js';
import { ADD_FIELD } from '../../binding/side-requests.js';
import { spareMarkOf } from '../../binding/spare-rows.js';
import { Locale } from '../../locale/locale.js';
import { leavesOf, type Field } from '../../model/field.js';
import { kinds } from '../../model/kinds.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { itemsOf } from '../../model/values.js';
import { PurlinError } from '../../support/errors.js';
import { t } from '../../support/translate.js';
import { inSentence } from '../../support/words.js';
import { controlIdOf } from '../bound-field.js';
import { presenceIn } from '../field-rights.js';
import { addRow, blankRow, placeOf, rowsOf } from '../form-places.js';
import { hiddenInput, html, type Html } from '../html.js';
import type { PageRender } from '../page-render.js';
import { isLockedIn } from '../reactions/locked-fields.js';
import { withCondition } from '../reactions/marks.js';
import type { Call, Variables } from '../view-engine.js';
import { bind, editor, fieldError, requireForm } from './editors.js';
import { placeInOrder, rowTools } from './row-tools.js';

/** A script puts a new index in its place. */
const TEMPLATE_INDEX = '__index__';
const OPEN_TABLES = Symbol('open tables');

interface Cell {
  field: Field;
  options: Variables;
}

/** The owned rows of a form, as a table to add to, edit and remove from. A body names its columns with `cell`. */
export function rows(call: Call, source: unknown, name: string): Html | '' {
  const { page, options } = call;
  const form = requireForm(source);
  const bound = bind(call, form, name);
  if (bound.kind !== 'rows') throw new PurlinError(`rows() needs an @Owned() list, which "${name}" is not.`);
  const model = ModelMetadata.targetOf(bound.metadata);
  const presence = presenceIn(form, name);
  if (presence === 'absent') return '';
  page.noteField({ bound });
  // A locked record may leave some cells open, though no row can come or go.
  const isFixed = presence === 'text' || isLockedIn(form, name);
  const blank = blankRow(bound.metadata, name, TEMPLATE_INDEX);
  const cells = collectCells(call, bound.metadata).filter(
    ({ field }) => presenceIn(form, blank.prefix + field.name) !== 'absent',
  );
  page.once(`rows of ${name}`, () =>
    presence === 'text' ? showStoredRows(form, name) : completeRows(form, name, model),
  );

  const draw = (row: FormRow): object => ({
    id: controlIdOf(row.prefix),
    hidden: html`${identityOf(row, bound.metadata, page.get(Locale))}${placeInOrder(bound, row)}`,
    move: bound.metadata.position && row.prefix,
    remove: { name: row.prefix + REMOVE_FIELD, checked: row.removed },
    errors: form.messagesFor(row.prefix.slice(0, -1)),
    cells: cells.map((one) => drawCell(page, form, row, one)),
  });
  const table = page.partial(isFixed ? '_fixed-rows' : `editors/${String(options.template ?? 'rows')}`, {
    field: bound,
    isPosted: presence === 'editor',
    thing: inSentence(t(model.label)),
    headings: cells.map(headingOf),
    list: [...rowsOf(form, name).values()].map(draw),
    blank: draw(blank),
    add: { name: ADD_FIELD, value: name },
    tools: rowTools(
      page,
      bound,
      cells.map(({ field }) => field),
    ),
  });
  return withCondition(bound, table);
}

/** A column of `rows`. Keyword arguments are those of `editor`. */
export function cell({ page, options }: Call, name: string): '' {
  const open = openTables(page).at(-1);
  if (!open) throw new PurlinError('cell() belongs inside {% call rows(model, "lines") %} … {% endcall %}.');
  open.cells.push(...leavesOf([open.model.field(name)]).map((field) => ({ field, options })));
  return '';
}

function collectCells({ page, body }: Call, list: Field): Cell[] {
  if (!body) return leavesOf(shownCellsOf(list)).map((field) => ({ field, options: {} }));
  const open = { model: ModelMetadata.targetOf(list), cells: [] };
  openTables(page).push(open);
  try {
    body();
  } finally {
    openTables(page).pop();
  }
  return open.cells;
}

function openTables(page: PageRender): { model: ModelMetadata; cells: Cell[] }[] {
  return page.once(OPEN_TABLES, () => []);
}

/** Adds a blank row where one is wanted. After a conflict, matches the rows with those that are stored now. */
function completeRows(form: AnyForm, name: string, model: ModelMetadata): void {
  const shown = rowsOf(form, name);
  if (form.isStale) {
    const current = new Map(itemsOf(placeOf(form, name).stored).map((row) => [model.keyOf(row), row]));
    for (const row of shown.values()) {
      if (row.original && !current.delete(model.keyOf(row.original))) row.original = undefined;
    }
    // Saving again must not drop, unseen, the rows that the other person added.
    for (const added of current.values()) addRow(form, name, added);
  }
  if ((shown.size === 0 || form.addingTo === name) && !isLockedIn(form, name)) addRow(form, name);
}

/** After a conflict, those are newer than the form's own. */
function showStoredRows(form: AnyForm, name: string): void {
  if (!form.isStale) return;
  rowsOf(form, name).clear();
  for (const row of itemsOf(placeOf(form, name).stored)) addRow(form, name, row);
}

function identityOf(row: FormRow, list: Field, locale: Locale): Html | '' {
  const { original, prefix, spare } = row;
  const model = ModelMetadata.targetOf(list);
  if (original) return hiddenInput(prefix + rowKeyFieldOf(model), model.keyOf(original));
  return spare ? hiddenInput(prefix + SPARE_FIELD, spareMarkOf(row, cellsOf(list), locale)) : '';
}

function headingOf({ field, options }: Cell): { label: string; class?: string } {
  return {
    label: t(String(options.label ?? field.label)),
    class: kinds[field.kind].numeric ? 'number' : undefined,
  };
}

function drawCell(page: PageRender, form: AnyForm, { prefix }: FormRow, one: Cell): object {
  const heading = headingOf(one);
  const call = { page, options: { 'aria-label': heading.label, ...one.options } };
  const name = prefix + one.field.name;
  return { ...heading, control: html`${editor(call, form, name)}${fieldError(call, form, name)}` };
}
