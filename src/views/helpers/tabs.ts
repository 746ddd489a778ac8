import { PurlinError } from '../../support/errors.js';
import { t } from '../../support/translate.js';
import { html, type Html } from '../html.js';
import { drawIcon } from '../icons.js';
import { contentOf, inListIfDetails, type Content } from '../page-parts.js';
import type { PageRender } from '../page-render.js';
import type { Call } from '../view-engine.js';
import { bodyOf } from './panels.js';

const TAB_SETS = Symbol('tab sets');

interface Tab extends Content {
  id: string;
  label: string;
  icon?: Html;
}

/** Shows one `tab` of its body at a time: the first with an error, else one that the URL asks for, else the first. */
export function tabs(call: Call): Html | '' {
  const { page } = call;
  const body = bodyOf(call, 'tabs()');
  const open = openSets(page);
  const all: Tab[] = [];
  open.push(all);
  let beside: Html;
  try {
    beside = body();
  } finally {
    open.pop();
  }
  if (all.length === 0) return String(beside).trim() ? beside : '';
  const shown = all.filter(({ isHidden }) => !isHidden);
  const current =
    shown.find(({ hasErrors }) => hasErrors) ?? shown.find(({ isAskedFor }) => isAskedFor) ?? shown.at(0);
  return html`${beside}${page.partial('_tabs', { list: all, current })}`;
}

/** One of `tabs`; none, if its body shows nothing. It takes an `icon`, and an `id` for links to it. */
export function tab(call: Call, label: string): '' {
  const { page, options } = call;
  const set = openSets(page).at(-1);
  if (!set) throw new PurlinError('tab() belongs inside {% call tabs() %} … {% endcall %}.');
  if (!label) throw new PurlinError('A tab needs a label, as in {% call tab("Address") %}.');
  const content = contentOf(page, bodyOf(call, 'tab("Address")'));
  if (content.isBlank) return '';
  const slug = `tab-${String(label)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, '-')}`;
  set.push({
    ...content,
    markup: inListIfDetails(content.markup),
    id: page.unusedId(String(options.id ?? slug)),
    label: t(String(label)),
    icon: options.icon === undefined ? undefined : drawIcon(String(options.icon)),
  });
  return '';
}

function openSets(page: PageRender): Tab[][] {
  return page.once(TAB_SETS, () => []);
}
