import { PurlinError } from '../support/errors.js';
import { annotate } from './decorators.js';
import type { UploadRule } from './field.js';
import type { Locale } from '../locale/locale.js';

export interface UploadOptions {
  /** Default: 10 MB. */
  maxBytes?: number;
  /** Media types, such as `application/pdf` or `image/*`. Default: any. */
  types?: readonly string[];
}

/** What every browser shows, and none runs. */
export const PICTURE_TYPES = [
  'image/jpeg',
  'image/png',
  'image/gif',
  'image/webp',
  'image/avif',
  'image/bmp',
];

export const DEFAULT_UPLOAD: UploadRule = { maxBytes: 10 * 1024 * 1024, types: [], isImage: false };

/** On a `StoredFile` or a `Buffer`: the limits of what may be uploaded. The type is judged by the content. */
export function Upload({
  maxBytes = DEFAULT_UPLOAD.maxBytes,
  types = [],
}: UploadOptions = {}): PropertyDecorator {
  return annotate({ upload: checked({ maxBytes, types, isImage: false }) });
}

/** As `Upload`, for a picture, which pages then show. */
export function ImageUpload({
  maxBytes = DEFAULT_UPLOAD.maxBytes,
  types = PICTURE_TYPES,
}: UploadOptions = {}): PropertyDecorator {
  if (types.length === 0 || types.some((type) => !PICTURE_TYPES.includes(type)))
    throw new PurlinError(
      `@ImageUpload() takes types among ${PICTURE_TYPES.join(', ')}. For others, use @Upload().`,
    );
  return annotate({ upload: checked({ maxBytes, types, isImage: true }) });
}

/** `image/*` leaves out SVG, which can hold scripts; name that one to allow it. */
export function allowsType({ types }: UploadRule, type: string): boolean {
  const family = type === 'image/svg+xml' ? type : type.replace(/\/.*/, '/*');
  return types.length === 0 || types.includes(type) || types.includes(family);
}

const UNITS = ['B', 'KB', 'MB', 'GB'];

export function formatSize(bytes: number, locale: Locale): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), UNITS.length - 1);
  return `${locale.number(Math.floor((bytes / 1024 ** power) * 10) / 10)} ${UNITS[power]}`;
}

const SHORT_NAMES: [RegExp, string][] = [
  [/msword|wordprocessingml/, 'Word'],
  [/ms-excel|spreadsheetml/, 'Excel'],
  [/ms-powerpoint|presentationml/, 'PowerPoint'],
  [/^text\/plain$/, 'TXT'],
];

/** "PDF, PNG, image" */
export function formatTypes({ types }: UploadRule): string {
  const nameOf = (type: string): string =>
    SHORT_NAMES.find(([pattern]) => pattern.test(type))?.[1] ??
    (type.endsWith('/*') ? type.slice(0, -2) : type.replace(/^.*(\/x-|[/.])|\+.*/g, '').toUpperCase());
  return [...new Set(types.map(nameOf))].join(', ');
}

function checked(rule: UploadRule): UploadRule {
  if (!Number.isSafeInteger(rule.maxBytes) || rule.maxBytes < 1)
    throw new PurlinError(`An upload's maxBytes must be a whole number above 0, but is ${rule.maxBytes}.`);
  const odd = rule.types.find((type) => !/^[a-z]+\/(\*|[a-z\d.+-]+)$/.test(type));
  if (odd === undefined) return rule;
  throw new PurlinError(
    `An upload's types are media types, such as "application/pdf" or "image/*"; got "${odd}".`,
  );
}
