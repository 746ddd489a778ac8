import { kebabCase } from 'change-case';
import type { Action } from '../../src/routing/action.js';
import { ts, type TS } from './compiler.js';
import type { Controllers } from './controllers.js';
import { placeOf, type Place } from './findings.js';
import type { Types } from './types.js';

/** One `view()`, `partial()` or `pdf()` that an action may return. */
export interface Rendering {
  action: Action;
  place: Place;
  isPartial: boolean;
  /** For a view that names none. */
  usualLayout: string;
  /** The views that it may be; none when that is not known. */
  names: string[];
  model?: TS.Expression;
  /** The model's type depends on a type parameter. */
  isGeneric: boolean;
  /** When the action chooses: a name, `false` for none, or `true` for one that is not known. */
  layout?: string | boolean;
  /** Its other variables, with their values where those are written out. */
  data: Map<string, TS.Expression | undefined>;
}

export function renderingsOf(action: Action, controllers: Controllers, types: Types): Rendering[] {
  return controllers.callsIn(action).flatMap((call) => {
    const kind = controllers.purlinName(call);
    if (kind !== 'view' && kind !== 'partial' && kind !== 'pdf') return [];
    const [model, options] = call.arguments as readonly (TS.Expression | undefined)[];
    const [name, layout, data] = ['name', 'layout', 'data'].map(
      (option) => options && optionIn(types, options, option),
    );
    const layouts = layout && types.textsOf(layout);
    return {
      action,
      place: placeOf(call),
      isPartial: kind === 'partial',
      usualLayout: kind === 'pdf' ? '_letterhead' : '_layout',
      names: name ? types.textsOf(name) : [kebabCase(action.name)],
      model: model?.getText() === 'undefined' ? undefined : model,
      isGeneric:
        ts.findAncestor(call, (node) => 'typeParameters' in node && Boolean(node.typeParameters)) !==
        undefined,
      layout: layout && (layouts?.length === 1 ? layouts[0] : types.nameOf(layout) !== 'false'),
      data: new Map(data && types.propertiesOf(data).map((each) => [each.name, valueWrittenFor(each)])),
    };
  });
}

/** As it is written, since the type of the whole would say only that it is some string. */
function optionIn(types: Types, options: TS.Expression, name: string): TS.Type | undefined {
  const written = types.of(options).getProperty(name)?.valueDeclaration;
  if (written && ts.isPropertyAssignment(written)) return types.of(written.initializer);
  return types.isOpen(types.of(options)) && !ts.isObjectLiteralExpression(options)
    ? types.of(options)
    : types.property(types.of(options), name);
}

function valueWrittenFor({ valueDeclaration: written }: TS.Symbol): TS.Expression | undefined {
  if (written && ts.isPropertyAssignment(written)) return written.initializer;
  return written && ts.isShorthandPropertyAssignment(written) ? written.name : undefined;
}
