import { PurlinError } from '../../support/errors.js';
import { t } from '../../support/translate.js';
import { html, type Html } from '../html.js';
import { contentOf, inListIfDetails, startsWithDetail } from '../page-parts.js';
import type { Call } from '../view-engine.js';

/**
 * A section of a form or a details page, under a heading; nothing, if its body shows nothing.
 * `hint` goes under the heading. With `collapsed=true` it is closed, unless it holds an error.
 */
export function panel(call: Call, label?: string): Html | '' {
  const { page, options } = call;
  const content = contentOf(page, bodyOf(call, 'panel("Address")'));
  if (options.collapsed && !label)
    throw new PurlinError(
      'A collapsed panel needs a heading to open it by, as in panel("Notes", collapsed=true).',
    );
  if (content.isBlank) return '';
  return page.partial('_panel', {
    label: label && t(String(label)),
    hint: options.hint && t(String(options.hint)),
    id: options.id,
    collapsed: options.collapsed,
    open: content.hasErrors || content.isAskedFor,
    content: inListIfDetails(content.markup),
  });
}

/** Its fields, details or panels side by side, where there is room. Long texts and tables take a whole row. */
export function columns(call: Call, count: unknown = 2): Html | '' {
  if (![1, 2, 3, 4].includes(count as number))
    throw new PurlinError(`columns() takes a number from 1 to 4, but got ${String(count)}.`);
  return group(call, 'columns()', `in-columns in-columns-${String(count)}`);
}

/** Its fields or details as the sums under a table of rows. The last is the grand total. */
export function totals(call: Call): Html | '' {
  return group(call, 'totals()', 'record-totals');
}

function group(call: Call, usage: string, classes: string): Html | '' {
  const { markup, isBlank } = contentOf(call.page, bodyOf(call, usage));
  if (isBlank) return '';
  return startsWithDetail(markup)
    ? html`<dl class="details ${classes}">${markup}</dl>`
    : html`<div class="${classes}">${markup}</div>`;
}

export function bodyOf({ body }: Call, usage: string): () => Html {
  if (body) return body;
  throw new PurlinError(`Write it as {% call ${usage} %} … {% endcall %}.`);
}
