import type { ModelMetadata } from '../model/model-metadata.js';
import type { Holder } from './binding.js';

/** Within a row's names: the box that removes it, and the mark of one that was offered blank. */
export const REMOVE_FIELD = '_remove';
export const SPARE_FIELD = '_spare';

/** One row of a form's table. */
export interface FormRow extends Holder {
  removed: boolean;
  /** New, and nothing was typed into it. */
  spare: boolean;
}

/** By the index in their names, in order. */
export type FormRows = Map<string, FormRow>;

export function isKept({ removed, spare }: FormRow): boolean {
  return !removed && !spare;
}

/** Names the stored row that a posted one stands for. A key that is typed in may be what the user changes. */
export function rowKeyFieldOf({ key }: ModelMetadata): string {
  return key.generated ? key.name : '_key';
}
