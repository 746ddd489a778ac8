import nunjucks from 'nunjucks';
import { isMissing } from '../support/types.js';

/** Markup that a view prints as it is. Everything else is escaped. */
export type Html = nunjucks.runtime.SafeString;

export type Attributes = Record<string, unknown>;

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

export function trusted(markup: string): Html {
  return new nunjucks.runtime.SafeString(markup);
}

export function escape(value: unknown): string {
  if (value instanceof nunjucks.runtime.SafeString) return value.toString();
  return isMissing(value) ? '' : String(value).replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

/** A template literal whose values are escaped. */
export function html(parts: TemplateStringsArray, ...values: unknown[]): Html {
  return trusted(parts.reduce((markup, part, index) => markup + escape(values[index - 1]) + part));
}

/** Each with a space before it. `true` gives a bare name; `false` and blanks are left out. */
export function attributes(values: Attributes): Html {
  let markup = '';
  for (const [key, value] of Object.entries(values)) {
    if (isMissing(value) || value === false) continue;
    // A keyword argument cannot hold a dash, so `data_id` stands for `data-id`.
    const name = key.replaceAll('_', '-').replace(/[^\w:-]/g, '');
    markup += value === true ? ` ${name}` : ` ${name}="${escape(String(value))}"`;
  }
  return trusted(markup);
}

export function hiddenInput(name: string, value: unknown): Html {
  return html`<input type="hidden" name="${name}" value="${value}" />`;
}
