import { t } from '../support/translate.js';
import * as read from './conversion.js';
import type { Field, KindName } from './field.js';
import type { Locale } from '../locale/locale.js';
import { formatSize } from './upload.js';

/** All that differs between kinds of field, apart from the markup in views/shared/{editors,displays}. */
export interface Kind {
  /** Text that is not blank to a value, or to `Unreadable`. For a list, one item. */
  parse(text: string, field: Field, locale: Locale): unknown;
  /** A value as its editor holds it. For a list, one item. */
  toText(value: unknown, field: Field, locale: Locale): string;
  /** A value as people read it. For a list, one item. */
  format(value: unknown, field: Field, locale: Locale): string;
  /** The kind whose templates serve when this one has none. */
  base?: KindName;
  /** Attributes of its `<input>`. */
  input?(field: Field): Record<string, string>;
  /** Holds free text: searched, sorted without regard to case, and checked for markup. */
  textual?: boolean;
  /** Aligned to the right in a grid. */
  numeric?: boolean;
  /** Filtered by a range. */
  ranged?: boolean;
  /** Holds several values. */
  list?: boolean;
}

const plain = { toText: String, format: String };
const text: Kind = { ...plain, parse: read.readText, base: 'text', textual: true };
const lines: Kind = { ...text, parse: (typed) => read.readText(read.withPlainLineBreaks(typed)) };

function numeric(parse: Kind['parse'], step: (field: Field) => string): Kind {
  return {
    parse,
    toText: String,
    format: (value, field, locale) =>
      field.isKey ? String(value) : locale.number(value as number | string, field.scale),
    input: (field) => ({ type: 'number', step: step(field) }),
    numeric: true,
    ranged: true,
  };
}

const choice: Kind = {
  parse: read.readChoice,
  toText: String,
  format: (value, field) => t(field.choices.find((option) => option.value === value)?.label ?? String(value)),
};

// These are read and shown through other fields: see values.ts.
const relation: Kind = { ...plain, parse: () => new read.Unreadable('{label} cannot be set here.') };

// No text stands for a file: see binding/read-upload.ts.
const file: Kind = { parse: relation.parse, toText: () => '', format: String, base: 'file' };

export const kinds: Readonly<Record<KindName, Kind>> = {
  text: lines,
  multiline: lines,
  html: { ...lines, base: 'multiline' },
  email: { ...text, input: () => ({ type: 'email' }) },
  url: { ...text, input: () => ({ inputmode: 'url' }) },
  password: {
    parse: read.readText,
    toText: () => '',
    format: () => '••••••',
    input: () => ({ type: 'password' }),
  },
  uuid: { ...plain, parse: read.readUuid },
  integer: numeric(read.readInteger, () => '1'),
  number: numeric(read.readNumber, () => 'any'),
  decimal: numeric(read.readDecimal, ({ scale }) => (scale ? `0.${'1'.padStart(scale, '0')}` : '1')),
  boolean: { parse: read.readBoolean, toText: String, format: (value) => t(value ? 'Yes' : 'No') },
  date: {
    parse: read.readDay,
    toText: String,
    format: (value, _field, locale) => locale.day(String(value)),
    input: () => ({ type: 'date', max: '9999-12-31' }),
    ranged: true,
  },
  datetime: {
    parse: read.readInstant,
    toText: (value, _field, locale) => locale.toWallClock(value as Date),
    format: (value, _field, locale) => locale.instant(value as Date),
    input: () => ({ type: 'datetime-local', step: 'any', max: '9999-12-31T23:59' }),
    ranged: true,
  },
  choice,
  choices: { ...choice, list: true },
  file,
  image: file,
  binary: { ...file, format: (value, _field, locale) => formatSize((value as Uint8Array).length, locale) },
  list: { ...relation, list: true },
  embedded: relation,
  reference: relation,
  references: { ...relation, base: 'reference', list: true },
  rows: relation,
  collection: relation,
};
