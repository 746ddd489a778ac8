import { createHash } from 'node:crypto';
import { isMissing, readProperty } from '../support/types.js';
import { Unreadable } from './conversion.js';
import type { Field } from './field.js';
import { kinds } from './kinds.js';
import type { Locale } from './locale.js';
import { ModelMetadata } from './model-metadata.js';

/** Text that is not blank to a value or to `Unreadable`. A reference gives the related key. */
export function parseText(field: Field, text: string, locale: Locale): unknown {
  if (field.kind !== 'reference') return kinds[field.kind].parse(text, field, locale);
  const key = parseText(ModelMetadata.targetOf(field).key, text, locale);
  return key instanceof Unreadable ? new Unreadable('must be chosen from the list') : key;
}

/** A value as its editor holds it: one text, or one for each item of a list. */
export function textsOf(field: Field, value: unknown, locale: Locale): string[] {
  if (isMissing(value)) return [];
  if (field.kind === 'reference') return [String(storedValue(field, value))];
  return itemsOf(field, value).map((item) => kinds[field.kind].toText(item, field, locale));
}

/** A value as people read it. */
export function formatValue(field: Field, value: unknown, locale: Locale): string {
  if (isMissing(value)) return '';
  if (field.kind === 'reference') return ModelMetadata.targetOf(field).nameOf(value);
  return itemsOf(field, value)
    .map((item) => kinds[field.kind].format(item, field, locale))
    .join(', ');
}

/** A value as its column holds it: for a related record, its key. */
export function storedValue(field: Field, value: unknown): unknown {
  if (isMissing(value)) return null;
  return field.kind === 'reference' && typeof value === 'object'
    ? ModelMetadata.targetOf(field).keyOf(value)
    : value;
}

export function isSameValue(field: Field, one: unknown, other: unknown): boolean {
  return JSON.stringify(storedValue(field, one)) === JSON.stringify(storedValue(field, other));
}

/** Changes whenever a stored value does, so stale edits are caught without a version column. */
export function fingerprintOf(record: object): string {
  const { storedFields } = ModelMetadata.ofRecord(record);
  const values = storedFields.map((field) => storedValue(field, readProperty(record, field.name)));
  return createHash('sha256').update(JSON.stringify(values)).digest('base64url');
}

function itemsOf(field: Field, value: unknown): unknown[] {
  return kinds[field.kind].list ? (value as unknown[]) : [value];
}
