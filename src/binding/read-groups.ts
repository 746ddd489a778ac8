import { BadRequestException } from '@nestjs/common';
import { NOT_TEXT, type RequestValues } from '../http/request-values.js';
import { Signer } from '../http/signer.js';
import type { ModelMetadata } from '../model/model-metadata.js';
import type { GridQuery, GroupCondition } from '../records/page.js';
import { followPath } from '../records/summaries/field-path.js';
import { PurlinError } from '../support/errors.js';
import type { Services } from '../support/services.js';
import { t } from '../support/translate.js';

/** Keeps a list to a group that no filter can spell, such as the orders of a customer's city. */
export const GROUP_FILTER = 'filter._group';

/** In format 1. An instant is its milliseconds. */
type Sealed = [label: string, path: string, value: unknown, range?: (string | number)[]];

/** It is signed, or a URL could ask a list about any field of a related record, one guess at a time. */
export function sealGroup(
  signer: Signer,
  model: ModelMetadata,
  { label, path, value = null, range }: Omit<GroupCondition, 'sealed'>,
): string {
  const ends =
    range && [range.from, range.to].map((end) => (end instanceof Date ? Number(end) : String(end)));
  return signer.seal(
    purposeFor(model),
    (ends ? [label, path, null, ends] : [label, path, value]) satisfies Sealed,
  );
}

export function readGroups(
  model: ModelMetadata,
  values: RequestValues,
  prefix: string,
  services: Pick<Services, 'get'>,
): Pick<GridQuery<object>, 'groups'> | undefined {
  const texts = values.isEmpty ? undefined : values.getExactly(prefix + GROUP_FILTER);
  if (!texts || texts === NOT_TEXT) return undefined;
  const groups = [...new Set(texts)].filter(Boolean).map((sealed): GroupCondition => {
    const group = services.get(Signer).unseal<Sealed>(purposeFor(model), sealed);
    if (!group) throw staleLink();
    const [label, path, value, ends] = group;
    const [from, to] = ends?.map((end) => (typeof end === 'number' ? new Date(end) : end)) ?? [];
    return { label, path, value, range: ends && { from, to }, sealed };
  });
  try {
    const lists = groups.map(({ path }) => followPath(model, path).list).filter(Boolean);
    if (new Set(lists).size > 1) throw staleLink();
  } catch (error) {
    // The model has changed since the link was made.
    throw error instanceof PurlinError ? staleLink() : error;
  }
  return groups.length > 0 ? { groups } : undefined;
}

function purposeFor({ type }: ModelMetadata): string {
  return `group 1 of ${type.name}`;
}

function staleLink(): Error {
  return new BadRequestException(t('This link from a report no longer works. Open the report again.'));
}
