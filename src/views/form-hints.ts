import type { AnyForm } from '../binding/form.js';

/** What a request wants of the page that shows its form. */
export interface FormHints {
  /** Where the focus goes: a field's name, the start of a row's names, or a button's value. */
  focus?: string;
  /** Shown above the fields. */
  note?: string;
}

const hints = new WeakMap<AnyForm, FormHints>();

export function hintsOf(form: AnyForm): FormHints {
  if (!hints.has(form)) hints.set(form, {});
  return hints.get(form) as FormHints;
}
