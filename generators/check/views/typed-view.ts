import { entryOf } from '../../../src/support/memo.js';
import { descendantsOf, ts, type TS } from '../compiler.js';
import type { Place } from '../findings.js';
import type { Types } from '../types.js';
import type { Node } from './syntax.js';
import type { HelperCall, Translation } from './translation.js';
import type { ViewFile } from './view-file.js';

/** A helper's argument, in the view and in its translation. */
export interface Argument {
  place: Place;
  expression: TS.Expression;
  type: TS.Type;
  /** Every text that it may be; none when that is not known. */
  texts: string[];
}

/** A view, joined to what the compiler made of its translation. */
export class TypedView {
  readonly file: ViewFile;
  readonly calls: readonly HelperCall[];
  /** Its `include`, `extends` and `import` tags. */
  readonly inclusions: Node[];
  private readonly translated = new Map<HelperCall, readonly TS.Expression[]>();
  private readonly arguments = new Map<HelperCall, Map<number, Argument | undefined>>();

  constructor(
    readonly translation: Translation,
    readonly source: TS.SourceFile,
    private readonly types: Types,
  ) {
    this.file = translation.view;
    this.inclusions = this.file.find('Include', 'Extends', 'Import', 'FromImport');
    for (const call of descendantsOf(source, ts.isCallExpression)) {
      if (!isHelper(call.expression, source)) continue;
      const [id, ...rest] = call.arguments;
      this.translated.set(translation.calls[Number((id as TS.NumericLiteral).text)], rest);
    }
    this.calls = translation.calls.filter((call) => this.translated.has(call));
  }

  /** Undefined without `@model`. */
  get model(): TS.Type | undefined {
    const [alias] = this.source.statements;
    return this.file.model && ts.isTypeAliasDeclaration(alias)
      ? this.types.checker.getTypeFromTypeNode(alias.type)
      : undefined;
  }

  /** What `@var` declares. These lead the translation, in order. */
  get variables(): Map<string, TS.Type> {
    const names = [...new Set(this.file.declarations.map(({ name }) => name))];
    const declared = this.source.statements.slice(1, names.length + 1).filter(ts.isVariableStatement);
    const types = declared.map(({ declarationList }) => this.types.of(declarationList.declarations[0].name));
    return new Map(
      names.map((name, index) => [name, types[index]] as const).filter(([name]) => name !== 'model'),
    );
  }

  argument(call: HelperCall, index: number): Argument | undefined {
    const known = entryOf(this.arguments, call, () => new Map<number, Argument | undefined>());
    return entryOf(known, index, () => this.readArgument(call, index));
  }

  private readArgument(call: HelperCall, index: number): Argument | undefined {
    const expression = this.translated.get(call)?.[index + 1];
    if (!expression) return undefined;
    const type = this.types.of(expression);
    return {
      place: this.file.placeOf(call.positional[index]),
      expression,
      type,
      texts: this.types.textsOf(type),
    };
  }

  /** The type of a row of the grid or the table that the call lies in. */
  rowAround(call: HelperCall): TS.Type {
    return this.types.of(this.translated.get(call)![0]);
  }
}

function isHelper(callee: TS.Expression, source: TS.SourceFile): boolean {
  return ts.isPropertyAccessExpression(callee) && callee.expression.getText(source) === '$.helper';
}
