import { allowedFields } from '../binding/allow-list.js';
import { parametersOf } from '../context/parameters.js';
import type { RequestState } from '../context/request-state.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { titleOf, type Action } from '../routing/action.js';
import { Attached } from '../support/attached.js';
import { memo } from '../support/memo.js';
import { RequestValues } from '../http/request-values.js';
import type { ModelClass } from '../support/types.js';

export type FormValues = Record<string, string | string[]>;

/** The form that a POST action fills. */
export interface PostedForm {
  type: ModelClass;
  fields: readonly Field[];
  isNew: boolean;
}

const amended = new Attached<RequestState, FormValues>();

export const postedFormOf = memo((action: Action): PostedForm | false => {
  const binds = action.method === 'POST' && parametersOf(action).find((each) => each.binds)?.binds;
  if (!binds) return false;
  const fields = allowedFields(ModelMetadata.of(binds.type), binds.fields, titleOf(action));
  return { ...binds, fields: fields.filter(({ isKey }) => binds.isNew || !isKey) };
});

export function postedValuesOf(state: RequestState): FormValues {
  return amended.get(state) ?? (state.request.body as FormValues | undefined) ?? {};
}

/** The binder then reads these as if the browser had sent them. */
export function amendPost(state: RequestState, values: FormValues): void {
  state.body = RequestValues.from(amended.set(state, { ...postedValuesOf(state), ...values }));
}

/** Has the form drawn again, with nothing saved. */
export function postpone(state: RequestState): void {
  amendPost(state, { _refresh: '' });
}

/** Puts so many rows after those that were posted, and gives what their fields' names start with. */
export function appendRows(state: RequestState, list: Field, count: number): string[] {
  const used = state.body.indexesOf(list.name);
  const last = used.reduce((most, index) => (/^\d{1,15}$/.test(index) ? Math.max(most, +index) : most), -1);
  const added = Array.from({ length: count }, (_, position) => String(last + 1 + position));
  amendPost(state, { [`${list.name}.Index`]: [...used, ...added] });
  return added.map((index) => `${list.name}[${index}].`);
}
