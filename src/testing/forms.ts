import { allowedFields } from '../binding/allow-list.js';
import { EditForm, Form } from '../binding/form.js';
import type { CrudRepository } from '../records/repository.js';
import { fillForm, settableFieldsOf, type Store } from '../factories/fill-form.js';
import type { FormValues } from '../factories/posted-values.js';
import { Locale } from '../locale/locale.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { PurlinError } from '../support/errors.js';
import type { FieldPath, ModelClass } from '../support/types.js';

export interface FormOptions<T> {
  /** What the action lets a request set. Default: every field that a form can set. */
  fields?: readonly FieldPath<T>[];
  /** Where duplicates and related keys are looked up, such as an in-memory repository. */
  store?: Store;
  /** In which a date and time without an offset is read. Default: UTC. */
  timeZone?: string;
  /** As under `@ValidateInput(false)`. */
  allowMarkup?: boolean;
}

/**
 * What `@FromForm` would give an action, by the same conversion and validation.
 *
 * @example
 * const form = await formOf(Product, { name: 'Lamp', stock: 'many' });
 */
export function formOf<T extends object>(
  type: ModelClass<T>,
  values: FormValues<NoInfer<T>> = {},
  options: FormOptions<NoInfer<T>> = {},
): Promise<Form<T>> {
  return filled(new Form(type), values, options);
}

/** What `@FromEditForm` would give an action. Fields that `values` leaves out stay as they are. */
export function editFormOf<T extends object>(
  original: T,
  values: FormValues<NoInfer<T>> = {},
  options: FormOptions<NoInfer<T>> = {},
): Promise<EditForm<T>> {
  return filled(new EditForm(original), values, options);
}

async function filled<T extends object, F extends Form<T>>(
  form: F & Form<T>,
  values: object,
  { fields: names, store, timeZone, allowMarkup }: FormOptions<T>,
): Promise<F> {
  const model = ModelMetadata.of<object>(form.type);
  const allowed = names ? allowedFields(model, names, 'A form') : settableFieldsOf(model);
  const fields = allowed.filter(({ isKey }) => !(isKey && form instanceof EditForm));
  const options = { locale: new Locale(undefined, timeZone), allowMarkup };
  await fillForm(form as Form<object>, fields, values, store ?? storeOf(values), options);
  return form;
}

/** Holds just the related records that were handed in. */
function storeOf(values: object): Store {
  return {
    of<R extends object>(type: ModelClass<R>): CrudRepository<R> {
      const find = async (key: RecordKey): Promise<R> => {
        const found = objectsIn(values).find(
          (value): value is R => value instanceof type && ModelMetadata.of(type).keyOf(value) === key,
        );
        if (found) return found;
        throw new PurlinError(`Give the form the ${type.name} itself, or a "store" to find ${key} in.`);
      };
      return { find, page: async () => ({ items: [], total: 0 }) } as unknown as CrudRepository<R>;
    },
  };
}

function objectsIn(values: object): object[] {
  const all = new Set([values]);
  for (const each of all) {
    for (const inner of ArrayBuffer.isView(each) ? [] : Object.values(each))
      if (typeof inner === 'object' && inner) all.add(inner);
  }
  return [...all];
}
