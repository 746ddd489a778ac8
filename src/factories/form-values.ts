import { FormBinder } from '../binding/form-binder.js';
import type { AnyForm } from '../binding/form.js';
import type { Repositories } from '../data/repository.js';
import { RequestValues } from '../http/request-values.js';
import type { Field } from '../model/field.js';
import { Locale } from '../model/locale.js';
import { ModelMetadata } from '../model/model-metadata.js';
import type { StoredFile } from '../model/stored-file.js';
import { textsOf } from '../model/values.js';
import { readProperty, writeProperty, type FieldName } from '../support/types.js';

/** Where the records of each model are kept: an app's repositories, or memory. */
export type Store = Pick<Repositories, 'of'>;

/** What someone enters in a form: for each field its value, or any text. A related record may be its key. */
export type FormValues<T> = {
  [K in FieldName<T> & keyof T]?: Entry<NonNullable<T[K]>> | null;
};

type Entry<V> = V extends readonly (infer Item)[]
  ? readonly Entry<Item>[]
  : | V
    | string
    | (V extends StoredFile | Uint8Array ? File : never)
    | (V extends Date | boolean ? never : V extends object ? number : never);

const UTC = new Locale();

/** The fields that a form can set. */
export function settableFieldsOf(model: ModelMetadata): Field[] {
  return model.storedFields.filter(({ generated }) => !generated);
}

/** Values as a browser would post them, by the name of their control. */
export function postedTexts(
  model: ModelMetadata | undefined,
  values: object,
  locale: Locale,
): Map<string, string[]> {
  const entries = Object.entries(values).filter(
    ([, value]) => value !== undefined && !(value instanceof File),
  );
  return new Map(
    entries.map(([name, value]) => {
      const field = typeof value === 'string' ? undefined : model?.fields.find((each) => each.name === name);
      const texts = field ? textsOf(field, value, locale) : [value ?? []].flat().map(textOf);
      return [name, texts.length > 0 ? texts : ['']];
    }),
  );
}

/** Runs the conversion and the validation that a request would. */
export async function fillForm(
  form: AnyForm,
  fields: readonly Field[],
  values: object,
  store: Store,
  { locale = UTC, allowMarkup = false } = {},
): Promise<void> {
  const posted = Object.fromEntries(postedTexts(ModelMetadata.of(form.type), values, locale));
  // No request stands behind this form, so a file is taken as it is.
  for (const { name, upload } of fields) {
    const value = upload && readProperty(values, name);
    if (value instanceof Object) writeProperty(form.draft, name, value);
  }
  const binder = new FormBinder(form, fields, store as Repositories);
  await binder.bind([RequestValues.from(posted)], { locale, allowMarkup });
}

/** For a value whose field is not known. */
function textOf(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  return String(typeof value === 'object' && value ? ModelMetadata.ofRecord(value).keyOf(value) : value);
}
