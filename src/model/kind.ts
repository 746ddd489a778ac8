import type { Locale } from '../locale/locale.js';
import type { Field } from './field.js';

/** What the running app must know of a kind of field. Nothing is optional, so no kind is taken for text by omission. */
export interface Kind {
  /** Text that is not blank to a value, or to `Unreadable`. For a list, one item; and so for the next three. */
  parse(text: string, field: Field, locale: Locale): unknown;
  /** A value as its editor holds it. */
  toText(value: unknown, field: Field, locale: Locale): string;
  /** A value as people read it. */
  format(value: unknown, field: Field, locale: Locale): string;
  /** A value as the API sends it, the history keeps it and a version covers it. */
  toJson(value: unknown): unknown;
  /** What the history kept, as `format` takes it. */
  fromJson(json: unknown): unknown;
  /** The OpenAPI schema of `toJson`. False where the field's choices, items or related model give it, or it is never sent. */
  schema: Readonly<Record<string, string>> | false;

  /** How a request carries it. */
  posted: 'text' | 'upload' | 'members' | 'rows';
  /** The template in `editors/` that serves when none is named after the kind. False when no form can edit it. */
  editor: string | false;
  /** The same in `displays/`. Without a template, the text of `format` is shown. */
  display: string | false;
  /** Attributes of its `<input>`. */
  input(field: Field): Record<string, string>;
  /** How a spreadsheet spells it. A `secret` is read but never written. False when no cell can hold it. */
  cell: 'text' | 'secret' | 'word' | 'whole' | 'decimal' | 'float' | 'day' | 'instant' | false;

  /** A list can sort or filter by it. */
  listed: boolean;
  /** Short enough to be a column of a related list. */
  brief: boolean;
  /** Holds free text: searched, sorted without regard to case, and checked for markup. */
  textual: boolean;
  /** Aligned to the right in a grid. */
  numeric: boolean;
  /** Filtered by a range. */
  ranged: boolean;
  /** Holds several values. */
  list: boolean;
}
