import { HttpException } from '@nestjs/common';
import { currentRequest } from './current-request.js';
import { DEFAULT_LIMITS, type Limits } from './default-limits.js';
import { t } from './translate.js';

const REFUSALS: Record<keyof Limits, [status: number, describe: (values: { count: number }) => string]> = {
  bodyBytes: [413, (values) => t('The request is larger than {count} bytes (limits.bodyBytes).', values)],
  fields: [413, (values) => t('The form has more than {count} fields (limits.fields).', values)],
  uploadBytes: [413, (values) => t('The upload is larger than {count} bytes (limits.uploadBytes).', values)],
  files: [413, (values) => t('The form has more than {count} files (limits.files).', values)],
  nesting: [400, (values) => t('The request is nested more than {count} deep (limits.nesting).', values)],
  rows: [422, (values) => t('A list can have at most {count} rows (limits.rows).', values)],
  selection: [400, (values) => t('A bulk action takes at most {count} rows (limits.selection).', values)],
  pageSize: [400, (values) => t('A page can have at most {count} rows (limits.pageSize).', values)],
  groups: [
    400,
    (values) =>
      t('A summary can have at most {count} groups (limits.groups). Narrow it with a filter.', values),
  ],
  searchLength: [
    400,
    (values) => t('A search can have at most {count} characters (limits.searchLength).', values),
  ],
  sessionBytes: [
    413,
    (values) => t('The session can hold at most {count} bytes (limits.sessionBytes).', values),
  ],
};

/** Those of the app whose request is running. */
export function currentLimits(): Limits {
  return currentRequest.getStore()?.limits ?? DEFAULT_LIMITS;
}

/** A 4xx that names the limit. */
export function pastLimit(name: keyof Limits, limits = currentLimits()): HttpException {
  const [status, describe] = REFUSALS[name];
  // Worded when it is shown: a body is refused before its request has the app's translations.
  const response = {
    statusCode: status,
    get message(): string {
      return describe({ count: limits[name] });
    },
  };
  return new HttpException(response, status);
}

export function checkLimit(name: keyof Limits, amount: number, limits = currentLimits()): void {
  if (amount > limits[name]) throw pastLimit(name, limits);
}
