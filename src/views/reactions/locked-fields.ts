import { EditForm, type AnyForm } from '../../binding/form.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { isAmong, isArchived, whyLocked } from '../../records/rules/locks.js';

/** Whether the record's state keeps the field from being changed: for rows, from coming and going. `name` is as it is posted. */
export function isLockedIn(form: AnyForm, name: string): boolean {
  const open = openPathsOf(form);
  return open !== undefined && !isAmong(pathOf(name), open);
}

/** And each of its members or cells too. */
export function isWhollyLockedIn(form: AnyForm, name: string): boolean {
  return isLockedIn(form, name) && !openPathsOf(form)?.some((path) => isAmong(path, [pathOf(name)]));
}

/** Undefined when all are open. */
function openPathsOf(form: AnyForm): readonly string[] | undefined {
  const model = ModelMetadata.of(form.type);
  if (!(model.workflow ?? model.archiveField) || !(form instanceof EditForm)) return undefined;
  const original = form.original as object;
  if (whyLocked(model, original) === undefined) return undefined;
  const { asks = [], mayAsk = [] } = form.transition ?? {};
  return isArchived(model, original) ? [] : [...(model.workflow?.except ?? []), ...asks, ...mayAsk];
}

function pathOf(name: string): string {
  return name.replace(/\[[^\]]*\]/g, '');
}
