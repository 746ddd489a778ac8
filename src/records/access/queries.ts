import type { ModelMetadata } from '../../model/model-metadata.js';
import { t } from '../../support/translate.js';
import type { GridQuery } from '../page.js';
import { restrictedActor } from './declared.js';
import { NotAllowedError } from './not-allowed.js';
import { mayReadField, requireRight } from './rights.js';

/**
 * The query as the actor may ask it. An order by a hidden field is dropped. A condition on one, or its sum, is refused,
 * since leaving it out would give more rows than the caller meant to.
 */
export function allowedQuery<T extends object>(model: ModelMetadata<T>, query: GridQuery<T>): GridQuery<T> {
  if (!restrictedActor()) return query;
  requireRight('read', model);
  const isHidden = (name: string): boolean => !mayReadField(model, model.field(name));
  if (
    Object.keys({ ...query.filters, ...query.anyOf, ...query.ranges }).some(isHidden) ||
    query.sums?.some(isHidden)
  )
    throw hiddenFieldError(model);
  return query.sort && isHidden(query.sort) ? { ...query, sort: undefined } : query;
}

/** It does not say which field, since to this actor there is none. */
export function hiddenFieldError(model: ModelMetadata): NotAllowedError {
  return new NotAllowedError(t('Your account does not have the right to do this.'), {
    operation: 'read',
    model,
  });
}
