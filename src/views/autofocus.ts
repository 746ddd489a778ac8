import type { AnyForm } from '../binding/form.js';
import { hintsOf } from './form-hints.js';
import { escape } from './html.js';

const TAG = /<(input|select|textarea|button|template)\b[^<>]*>/g;
const OWN_FOCUS = /<\w+(?:\s+[\w:-]+(?:="[^"]*")?)*?\s+autofocus\b/;
const UNREACHABLE = /\s(hidden|disabled|readonly)[\s=>]/;

/**
 * Gives the focus to the first field of a page's form, or to where the user was when a button sent it back.
 * It works on the finished page, so an app's own editors take part, and a view's own `autofocus` wins.
 */
export function withAutofocus(markup: string, form: AnyForm, refreshed?: string): string {
  const start = markup.search(/<form\b[^<>]*\sclass="form\b/);
  if (start < 0 || (markup.includes('autofocus') && OWN_FOCUS.test(markup))) return markup;
  const added = form.addingTo && [...(form.rows.get(form.addingTo)?.values() ?? [])].at(-1)?.prefix;
  const wanted = hintsOf(form).focus ?? (added || refreshed);
  const at = (wanted && endOfControl(markup, start, escape(wanted))) || endOfControl(markup, start);
  return at ? `${markup.slice(0, at)} autofocus${markup.slice(at)}` : markup;
}

function endOfControl(markup: string, start: number, wanted?: string): number | undefined {
  const end = markup.indexOf('</form>', start);
  TAG.lastIndex = start;
  for (let match = TAG.exec(markup); match && match.index < end; match = TAG.exec(markup)) {
    const [tag, name] = match;
    if (name === 'template')
      TAG.lastIndex = Math.max(TAG.lastIndex, markup.indexOf('</template>', match.index));
    else if (
      !/\stype="hidden"/.test(tag) &&
      !UNREACHABLE.test(tag.replace(/"[^"]*"/g, '')) &&
      isWanted(name, tag, wanted)
    )
      return match.index + tag.replace(/\s*\/?>$/, '').length;
  }
  return undefined;
}

function isWanted(element: string, tag: string, wanted?: string): boolean {
  if (element === 'button') return wanted !== undefined && tag.includes(` value="${wanted}"`);
  return wanted === undefined || tag.includes(` name="${wanted}${wanted.endsWith('.') ? '' : '"'}`);
}
