import { ARCHIVED_AT } from '../../src/model/business/archivable.js';
import { ts, type TS } from './compiler.js';
import type { CheckContext } from './context.js';
import { nearest, suggest } from './suggest.js';
import type { Types } from './types.js';
import type { HelperRule } from './views/helper-rules.js';
import type { HelperCall } from './views/translation.js';
import type { Argument, TypedView } from './views/typed-view.js';

/** The subjects and the field names that a view gives to helpers. */
export function checkFields({ types, findings }: CheckContext, view: TypedView): void {
  for (const call of view.calls) {
    const { rule, helper } = call;
    const subject = view.argument(call, 0);
    const mismatch = subject && rule.takes && mismatchOf(types, subject.type, rule.takes);
    if (mismatch) {
      findings.add(
        subject.place,
        `${helper}() needs a ${rule.takes}, but this is ${types.nameOf(subject.type)}. ${mismatch}`,
      );
      continue;
    }
    const { owner, name } = fieldOf(types, view, call) ?? {};
    for (const text of name?.texts ?? []) {
      const problem = problemWith(types, owner!, text);
      // With a body, a column's name may be just its heading.
      const isHeading =
        helper === 'column' && call.keywords.has('caller') && !looksLikeField(types, owner!, text);
      if (problem && !isHeading) findings.add(name!.place, problem, text);
    }
  }
}

/** The model that a call names a field of, and that name. */
export function fieldOf(
  types: Types,
  view: TypedView,
  call: HelperCall,
): { owner: TS.Type; name: Argument } | undefined {
  const [first, second] = [view.argument(call, 0), view.argument(call, 1)];
  if (call.rule.field === 'row') return first && { owner: view.rowAround(call), name: first };
  if (!call.rule.field || !first || !second) return undefined;
  return { owner: types.boundBy(first.type) ?? first.type, name: second };
}

/** Advice, when the type is not what a helper takes. */
function mismatchOf(
  types: Types,
  type: TS.Type,
  takes: NonNullable<HelperRule['takes']>,
): string | undefined {
  if (types.isOpen(type)) return undefined;
  const isForm = types.boundBy(type) !== undefined;
  if (takes === 'form' && !isForm) return 'Give the view a Form or an EditForm.';
  if (takes === 'page' && !types.isPage(type)) return "Give it what a repository's page() gives.";
  if (takes === 'summary' && !types.property(type, 'subtotals')) return 'Give it what summarize() gives.';
  if (takes === 'record' && types.casesOf(type).every((each) => types.boundBy(each)))
    return 'Pass its "original".';
  return undefined;
}

/** `path` is `name`, `address.city` or `lines[0].quantity`. */
function problemWith(types: Types, model: TS.Type, path: string): string | undefined {
  let owner = model;
  for (const name of path.replace(/\[[^\]]*\]/g, '').split('.')) {
    if (types.isOpen(owner)) return undefined;
    // The class of an `@Archivable()` model need not declare it.
    if (name === ARCHIVED_AT && types.isDecorated(owner, 'Archivable')) return undefined;
    const fields = types.namesIn(owner, ts.SymbolFlags.Property);
    const type = types.property(owner, name);
    if (!type || !fields.includes(name)) {
      const title = types.nameOf(types.checker.getNonNullableType(owner));
      return type
        ? `"${name}" of ${title} is computed, and not a field. Print it with {{ }}.`
        : `${title} has no field "${name}". ${suggest(name, fields, 'It has')}`;
    }
    owner = types.itemOf(type);
  }
  return undefined;
}

function looksLikeField(types: Types, owner: TS.Type, name: string): boolean {
  return (
    /^\p{Ll}/u.test(name) && !types.property(owner, name) && nearest(name, types.namesIn(owner)) !== undefined
  );
}
