import { versionOf, versionsOf } from '../binding/form-parameters.js';
import type { Signer } from '../http/signer.js';
import { followsOthers } from '../model/business/rule-types.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { storedValue } from '../model/values.js';
import { readProperty } from '../support/types.js';

/**
 * The record's version. Where other records' writes can change it, as they do a roll-up, a digest of those values
 * follows: a cached copy is then out of date, though a change that starts from it is not.
 */
export function entityTagOf(record: object, signer: Signer): string {
  const version = versionOf(record, signer);
  const values = ModelMetadata.ofRecord(record)
    .storedFields.filter(followsOthers)
    .map((field) => storedValue(field, readProperty(record, field.name)));
  if (values.length === 0) return `"${version}"`;
  return `"${version}~${signer.sign('derived-values/1', JSON.stringify(values))}"`;
}

/** A proxy that compresses a response marks its tag as weak. It is still the tag of the record's version. */
export function matchesVersion(ifMatch: string | undefined, record: object, signer: Signer): boolean {
  const tags = ifMatch?.split(',').map((each) => each.trim().replace(/^W\//, '').replace(/~.*"$/, '"'));
  if (!tags || tags.includes('*')) return true;
  return versionsOf(record, signer).some((version) => tags.includes(`"${version}"`));
}
