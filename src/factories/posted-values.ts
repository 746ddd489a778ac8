import { isDecoratedEntity } from '../model/decorated-entity.js';
import { entityOf } from '../model/entity.js';
import { propertyOf, type Field } from '../model/field.js';
import type { Locale } from '../locale/locale.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { StoredFile } from '../model/stored-file.js';
import { textsOf } from '../model/values.js';
import type { FieldName, ModelClass, PostedName } from '../support/types.js';
import { MemoryFile } from './memory-file.js';

/**
 * What someone enters in a form: for each field its value, or any text. A related record may be its key.
 * An embedded value or a row may be given in part, or by the names of its controls.
 */
export type FormValues<T> = Partial<T> | ByName<T>;

type ByName<T> = { [K in FieldName<T> & keyof T]?: Entry<NonNullable<T[K]>> | null } & {
  [Name in Exclude<PostedName<T>, FieldName<T>>]?: unknown;
};

type Entry<V> = V extends StoredFile | Uint8Array
  ? V | File | string
  : V extends readonly (infer Item)[]
    ? readonly Entry<Item>[] | string
    : V | string | (V extends Date | boolean ? never : V extends object ? number | ByName<V> : never);

export interface PostingOptions {
  /** For a post that no page's form stands behind, where only its key says which stored row is meant. */
  keepsRowKeys?: boolean;
}

/** Values as a browser would post them, by the names of their controls. */
export class PostedValues {
  readonly texts = new Map<string, string[]>();
  /** Null empties the field. A file that is stored already cannot be posted, and stands for leaving it alone. */
  readonly files = new Map<string, File | StoredFile | null>();
  /** The controls that other values show or give their choices, which a page has not done until it has those. */
  readonly dependent = new Set<string>();
  /** How many rows each list that was given has. */
  readonly rowCounts = new Map<string, number>();

  constructor(
    private readonly model: ModelMetadata | undefined,
    values: object,
    private readonly locale: Locale,
    private readonly options: PostingOptions = {},
  ) {
    this.addAll('', values);
  }

  private addAll(prefix: string, values: object): void {
    for (const [name, value] of Object.entries(values))
      if (value !== undefined) this.add(prefix + name, value);
  }

  private add(name: string, value: unknown): void {
    if (this.model && isDependent(this.model, name)) this.dependent.add(name);
    const field = typeof value === 'string' || !this.model ? undefined : fieldPostedAs(this.model, name);
    const upload = fileOf(value, name);
    if (upload || field?.upload) return void this.files.set(name, upload ?? null);
    if (field?.kind === 'rows') return this.addRows(name, field, (value ?? []) as object[]);
    if (field?.kind === 'embedded') return this.addAll(`${name}.`, value ?? blanksFor(field));
    if (!field && isGroup(value)) return this.addAll(`${name}.`, value as object);
    if (!field && Array.isArray(value) && value.some(isGroup))
      return value.forEach((row, index) => this.add(`${name}[${index}]`, row));
    const texts = field ? textsOf(field, value, this.locale) : [value ?? []].flat().map(textOf);
    this.texts.set(name, texts.length > 0 ? texts : ['']);
  }

  /** In a form, a row's place says which it is, so a stored one's key and derived cells are left out, as its parent always is. */
  private addRows(name: string, { inverse, target }: Field, rows: object[]): void {
    const model = ModelMetadata.of(target!());
    const isEntered = ([cell]: [string, unknown]): boolean =>
      cell !== inverse &&
      (this.options.keepsRowKeys || !(model.findField(cell)?.generated || model.findField(cell)?.derived));
    this.rowCounts.set(name, rows.length);
    rows.forEach((row, index) =>
      this.addAll(`${name}[${index}].`, Object.fromEntries(Object.entries(row).filter(isEntered))),
    );
  }
}

/** `name` is `price`, `address.city` or `lines[0].quantity`. */
export function fieldPostedAs(model: ModelMetadata, name: string): Field | undefined {
  const [, list, rest] = /^([^[]+)\[\d+\](?:\.(.+))?$/.exec(name) ?? [];
  const field = model.findField(list ?? name);
  return rest && field?.target ? fieldPostedAs(ModelMetadata.targetOf(field), rest) : field;
}

function isDependent(model: ModelMetadata, name: string): boolean {
  const holders = [...name.matchAll(/[.[]/g)].map(({ index }) => name.slice(0, index));
  return (
    fieldPostedAs(model, name)?.choicesWhere !== undefined ||
    [...holders, name].some((each) => fieldPostedAs(model, each)?.onlyWhen)
  );
}

function blanksFor({ members = [] }: Field): object {
  return Object.fromEntries(members.map((member) => [propertyOf(member), null]));
}

function fileOf(value: unknown, name: string): File | StoredFile | undefined {
  if (value instanceof MemoryFile) return new File([new Uint8Array(value.bytes)], value.name);
  if (ArrayBuffer.isView(value))
    return new File([new Uint8Array(value as Uint8Array)], name.replace(/.*\./, ''));
  return value instanceof File || value instanceof StoredFile ? value : undefined;
}

/** An embedded value or a row, where no model says so. A stored record stands for its key. */
function isGroup(value: unknown): boolean {
  if (typeof value !== 'object' || !value || value instanceof Date || Array.isArray(value)) return false;
  return !entityOf(value.constructor as ModelClass) && !isDecoratedEntity(value.constructor);
}

/** For a value whose field is not known. */
function textOf(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  return String(typeof value === 'object' && value ? ModelMetadata.ofRecord(value).keyOf(value) : value);
}
