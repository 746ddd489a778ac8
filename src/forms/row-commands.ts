import { fileCellOf } from '../binding/allow-list.js';
import { CELLS_PREFIX, FILES_PREFIX, MOVE_FIELD, NEW_FIELD, PASTE_FIELD } from '../binding/form-commands.js';
import type { AnyForm } from '../binding/form.js';
import type { ActionContext } from '../context/action-context.js';
import type { RequestState } from '../context/request-state.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { enterableFields } from '../records/access/fields.js';
import { Screens } from '../support/screens.js';
import { hintsOf } from '../views/form-hints.js';
import { amendPost, appendRows, postpone, type PostedForm } from './posted-form.js';

/** What is left to do once the form is bound. */
export type Finish = (form: AnyForm) => void;

/** Turns chosen files, pasted cells and a move into the plain rows that they stand for, ahead of the binder. */
export async function carryOutCommands(context: ActionContext, posted: PostedForm): Promise<Finish[]> {
  const { state } = context;
  const finishes: Finish[] = [];
  const lists = posted.fields.filter(({ kind }) => kind === 'rows');
  // Where a command is not on offer, its name may be the app's own.
  const { createRelated, addManyRows } = context.get(Screens);
  const create = createRelated ? state.body.first(NEW_FIELD) : undefined;
  const paste = addManyRows ? state.body.first(PASTE_FIELD) : undefined;
  const move = lists.some(({ position }) => position) ? state.body.first(MOVE_FIELD) : undefined;
  if ((create ?? paste ?? move) !== undefined) postpone(state);
  if (lists.length === 0 || state.request.is(['json', '+json'])) return finishes;
  // Cells that are still in their box when the user saves become rows too, but not while a script asks about the form.
  const takesCells = paste !== undefined || !state.request.xhr || state.request.get('X-Purlin-Dialog');
  for (const list of addManyRows ? enterableFields(ModelMetadata.of(posted.type), lists) : []) {
    addFiles(state, list);
    if (takesCells && state.body.first(CELLS_PREFIX + list.name)?.trim())
      finishes.push(await (await import('./pasted-rows.js')).addPastedRows(context, list));
  }
  if (move === undefined) return finishes;
  moveRow(state, move);
  return [...finishes, (form) => (hintsOf(form).focus = move)];
}

function addFiles(state: RequestState, list: Field): void {
  const files = state.uploads.all(FILES_PREFIX + list.name);
  const cell = files.length > 0 && fileCellOf(list);
  if (!cell) return;
  const names = appendRows(state, list, files.length).map((prefix) => prefix + cell.name);
  names.forEach((name, position) => state.uploads.assign(name, files[position]));
  amendPost(state, Object.fromEntries(names.map((name) => [name, ''])));
}

function moveRow(state: RequestState, move: string): void {
  const [, list, index, direction] = /^(.+)\[([\w-]+)\]\.(up|down)$/.exec(move) ?? [];
  const order = list ? state.body.indexesOf(list) : [];
  const from = order.indexOf(index);
  const to = from + (direction === 'up' ? -1 : 1);
  if (from < 0 || order[to] === undefined) return;
  amendPost(state, { [`${list}.Index`]: order.with(from, order[to]).with(to, index) });
}
