import nunjucks from 'nunjucks';
import { isMissing } from '../support/types.js';

/** Markup that a view prints as it is. Everything else is escaped. */
export type Html = nunjucks.runtime.SafeString;

export type Attributes = Record<string, unknown>;

const { SafeString } = nunjucks.runtime;

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
  '\\': '&#92;',
};
const SPECIAL = /[&<>"'\\]/;
const ALL_SPECIAL = new RegExp(SPECIAL, 'g');

export function trusted(markup: string): Html {
  return new SafeString(markup);
}

export function escape(value: unknown): string {
  if (typeof value !== 'string') {
    if (value instanceof SafeString) return value.val;
    if (typeof value === 'number') return String(value);
    return isMissing(value) ? '' : escape(String(value));
  }
  return SPECIAL.test(value) ? value.replace(ALL_SPECIAL, (character) => ENTITIES[character]) : value;
}

/** A template literal whose values are escaped. */
export function html(parts: TemplateStringsArray, ...values: unknown[]): Html {
  let markup = parts[0];
  for (let index = 0; index < values.length; index++) markup += escape(values[index]) + parts[index + 1];
  return trusted(markup);
}

/** Each with a space before it. `true` gives a bare name; `false` and blanks are left out. */
export function attributes(values: Attributes): Html {
  let markup = '';
  for (const key of Object.keys(values)) {
    const value = values[key];
    if (isMissing(value) || value === false) continue;
    // A keyword argument cannot hold a dash, so `data_id` stands for `data-id`.
    const name = /^[a-z-]+$/.test(key) ? key : key.replaceAll('_', '-').replace(/[^\w:-]/g, '');
    markup += value === true ? ` ${name}` : ` ${name}="${escape(String(value))}"`;
  }
  return trusted(markup);
}

export function hiddenInput(name: string, value: unknown): Html {
  return html`<input type="hidden" name="${name}" value="${value}" />`;
}
