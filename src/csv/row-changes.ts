import { isKept } from '../binding/form-rows.js';
import { EditForm, type AnyForm } from '../binding/form.js';
import { cellsOf } from '../binding/allow-list.js';
import { leavesOf, type Field } from '../model/field.js';
import { isSameValue, itemsOf } from '../model/values.js';
import { readProperty } from '../support/types.js';
import type { OwnedRows } from './owned-rows.js';
import type { Places } from './post.js';
import type { Row } from './read-table.js';

/** An owned row that an import adds, changes or removes. */
export interface RowChange {
  list: Field;
  line?: Row;
  before?: object;
  /** With what the model's rules fill in. */
  after?: object;
  /** What a lock is asked about: `lines.quantity`, or `lines` for a row that comes or goes. */
  paths: string[];
}

export function rowChangesOf(form: AnyForm, { list }: OwnedRows, places?: Places): RowChange[] {
  const posted = form.rows.get(list.name);
  if (!posted) return [];
  const rows = [...posted.values()].filter(isKept);
  const changes = rows.flatMap(({ prefix, original: before, draft }): RowChange | [] => {
    const isChanged = (cell: Field): boolean =>
      !isSameValue(cell, readProperty(draft, cell.name), readProperty(before!, cell.name));
    const paths = before
      ? leavesOf(cellsOf(list))
          .filter(isChanged)
          .map(({ name }) => `${list.name}.${name}`)
      : [list.name];
    if (paths.length === 0) return [];
    return { list, line: places?.get(prefix), before, after: form.worked?.at(prefix).shown ?? draft, paths };
  });
  const kept = new Set(rows.map(({ original }) => original));
  const stored = itemsOf(form instanceof EditForm ? readProperty(form.original, list.name) : undefined);
  const removed = stored
    .filter((row) => !kept.has(row))
    .map((before) => ({ list, before, paths: [list.name] }));
  return [...changes, ...removed];
}
