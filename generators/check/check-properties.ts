import { descendantsOf, ts, type TS } from './compiler.js';
import type { CheckContext } from './context.js';
import { suggest } from './suggest.js';
import type { Types } from './types.js';
import { offsetAt } from './views/marks.js';
import type { TypedView } from './views/typed-view.js';

const NO_SUCH_PROPERTY = [2339, 2550, 2551, 2576];
const NOT_CALLABLE = 2349;
const NEVER_EQUAL = 2367;
const NO_SUCH_NAME = [2304, 2503, 2552];

/** Passes on those of the compiler's objections that hold for Nunjucks too, which converts freely. */
export function checkProperties(context: CheckContext, view: TypedView): void {
  const { source, file } = view;
  for (const diagnostic of context.program.getSemanticDiagnostics(source)) {
    const { start = 0, length = 0, code } = diagnostic;
    const isDeclaration = source.statements.some(
      (statement) => statement.pos <= start && start < statement.end && declaresType(statement),
    );
    const message = isDeclaration
      ? aboutDeclaration(context, diagnostic)
      : aboutExpression(context.types, diagnostic);
    const offset = offsetAt(
      source.text,
      code === NEVER_EQUAL || code === NOT_CALLABLE ? start + length : start,
    );
    if (message) context.findings.add(file.placeAt(offset), message);
  }
}

function declaresType(statement: TS.Statement): boolean {
  return ts.canHaveModifiers(statement) && ts.getModifiers(statement) !== undefined;
}

function aboutDeclaration(
  { typeNames }: CheckContext,
  { code, file, start = 0, length = 0, messageText }: TS.Diagnostic,
): string {
  if (!NO_SUCH_NAME.includes(code)) return ts.flattenDiagnosticMessageText(messageText, ' ');
  const name = file!.text.slice(start, start + length);
  return `No type ${name} is exported by the app or by Purlin. ${suggest(name, typeNames.all) || 'Export it from its file.'}`;
}

function aboutExpression(
  types: Types,
  { code, file, start = 0, length = 0 }: TS.Diagnostic,
): string | undefined {
  const ending = <T extends TS.Node>(is: (node: TS.Node) => node is T): T | undefined =>
    descendantsOf(file!, is).find(
      ({ end }) => end === start + length || (code === NOT_CALLABLE && end === start + length - 1),
    );

  if (code === NEVER_EQUAL) {
    const { left, right } = ending(ts.isBinaryExpression) ?? {};
    const known =
      left && right && ts.isStringLiteral(right) && !ts.isStringLiteral(left)
        ? types.textsOf(types.of(left))
        : [];
    if (known.length < 2) return undefined;
    const { text } = right as TS.StringLiteral;
    // An enum's member is not comparable to its own text.
    return known.includes(text)
      ? undefined
      : `This value is never "${text}". ${suggest(text, known, 'It is one of')}`;
  }

  const access = [NOT_CALLABLE, ...NO_SUCH_PROPERTY].includes(code) && ending(ts.isPropertyAccessExpression);
  if (!access) return undefined;
  const [owner, name] = [types.of(access.expression), access.name.text];
  if (types.isOpen(owner)) return undefined;
  if (code === NOT_CALLABLE) {
    const mayBeCalled =
      types.isOpen(types.of(access)) ||
      types.casesOf(types.of(access)).some((each) => each.getCallSignatures().length > 0);
    return mayBeCalled
      ? undefined
      : `"${name}" of ${types.nameOf(owner)} is not a method. Leave out the brackets.`;
  }
  // A macro is translated once for each call. It may be given several kinds of thing, and look at what each has.
  const copies = descendantsOf(file!, ts.isPropertyAccessExpression).filter(
    (each) => each.name.getFullText() === access.name.getFullText(),
  );
  if (copies.some((each) => types.property(types.of(each.expression), name))) return undefined;
  return `${types.nameOf(owner)} has no property "${name}". ${adviceOn(types, owner, name)}`.trim();
}

function adviceOn(types: Types, owner: TS.Type, name: string): string {
  const bound = types.boundBy(owner);
  if (bound && types.property(bound, name) && types.property(owner, 'original'))
    return `Did you mean "original.${name}"?`;
  const own = types.namesIn(owner, ts.SymbolFlags.PropertyOrAccessor);
  return suggest(name, types.namesIn(owner)) || suggest(name, own, 'It has');
}
