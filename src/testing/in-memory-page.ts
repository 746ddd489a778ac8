import { DEFAULT_PAGE_SIZE, pageCountOf, type GridQuery, type Page } from '../data/page.js';
import { listFieldsOf } from '../data/reading.js';
import { normalizeDecimal } from '../model/decimal.js';
import type { Field } from '../model/field.js';
import { kinds } from '../model/kinds.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { isSameValue, storedValue } from '../model/values.js';
import { isMissing, readProperty } from '../support/types.js';

type Shown = [field: Field, value: unknown];

/** What `findPage` does in SQL, done over a list. */
export function pageOf<T extends object>(
  model: ModelMetadata<T>,
  records: T[],
  query: GridQuery<T>,
): Page<T> {
  const { size = DEFAULT_PAGE_SIZE, q = '', filters = {} } = query;
  const searched = listFieldsOf(model, query.fields);
  const words = q.split(/\s+/).filter(Boolean);
  const sort = query.sort ? model.field(query.sort) : model.key;
  const terms = (record: T): Shown[] => [...shownBy(sort, record), [model.key, model.keyOf(record)]];

  const matching = records
    .filter((record) =>
      Object.entries(filters).every(([name, value]) => holds(record, model.field(name), value)),
    )
    .filter((record) => words.every((word) => mentions(model, record, searched, word)))
    .sort((one, other) => compareTerms(terms(one), terms(other)) * (query.dir === 'desc' ? -1 : 1));
  const total = matching.length;
  const page = Math.min(query.page ?? 1, pageCountOf({ total, size }));
  return {
    type: model.type,
    items: matching.slice((page - 1) * size, page * size),
    total,
    page,
    size,
    query,
  };
}

function holds(record: object, field: Field, value: unknown): boolean {
  const wanted = field.kind === 'decimal' ? normalizeDecimal(value, field.scale ?? 0) : value;
  return isSameValue(field, readProperty(record, field.name), wanted);
}

function mentions(model: ModelMetadata, record: object, fields: readonly Field[], word: string): boolean {
  const goesByNumber = model.nameFields.length === 0 && model.key.kind === 'integer' && /^#?\d+$/.test(word);
  if (goesByNumber && model.keyOf(record) === Number(word.replace('#', ''))) return true;
  return fields
    .flatMap((field) => shownBy(field, record))
    .some(([{ kind }, value]) => kinds[kind].textual && fold(String(value ?? '')).includes(fold(word)));
}

/** What people see of a field: for a reference, the related record's name. */
function shownBy(field: Field, record: object): Shown[] {
  const value = readProperty(record, field.name);
  const names = field.kind === 'reference' ? ModelMetadata.targetOf(field).nameFields : [];
  if (names.length === 0) return [[field, storedValue(field, value)]];
  return names.map((name) => [name, value && readProperty(value, name.name)]);
}

function compareTerms(one: Shown[], other: Shown[]): number {
  return one.map(([field, value], index) => compare(field, value, other[index][1])).find(Boolean) ?? 0;
}

function compare(field: Field, one: unknown, other: unknown): number {
  if (isMissing(one) || isMissing(other)) return Number(isMissing(one)) - Number(isMissing(other));
  const [left, right] = [one, other].map((value) => sortable(field, value));
  return left < right ? -1 : Number(left > right);
}

function sortable({ kind }: Field, value: unknown): string | number | bigint {
  // Every decimal of a field has the same scale.
  if (kind === 'decimal') return BigInt(String(value).replace('.', ''));
  if (typeof value !== 'string') return Array.isArray(value) ? JSON.stringify(value) : Number(value);
  return kinds[kind].textual ? value.toLowerCase() : value;
}

function fold(text: string): string {
  return [...text]
    .map((letter) => (/[İı]/.test(letter) ? 'i' : letter.toLowerCase().replace('ς', 'σ')))
    .join('');
}
