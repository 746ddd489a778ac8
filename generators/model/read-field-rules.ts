import { Node } from 'ts-morph';
import { AGGREGATES, type Derivation, type RollupRule } from '../../src/model/business/rule-types.js';
import type { FieldDescription } from './description.js';
import { entriesOf, listOf, purlinDecoratorsOf, resolved } from './literals.js';
import type { Property } from './properties.js';
import { UnreadableField } from './read-field.js';
import { constantOf } from './syntax.js';

type Rules = Partial<FieldDescription>;

const READERS: Record<string, (args: Node[]) => Rules> = {
  Computed: ([formula]) => ({ derived: 'computed', formula: sourceOf(formula) }),
  Rollup: ([list, options]) => ({ derived: 'rollup', rollup: readRollup(list, options) }),
  Numbered: ([pattern, given]) => {
    const [on, date] = ['on', 'date'].map((name) => {
      const option = given && optionsIn('Numbered', given).get(name);
      return option && textIn('Numbered', option);
    });
    return { derived: 'number', numbering: { pattern: textIn('Numbered', pattern), on, date } };
  },
  Stamp: ([event]) => ({ derived: 'stamp', stamp: textIn('Stamp', event) }),
  CopiedFrom: ([path]) => ({ copiedFrom: textIn('CopiedFrom', path) }),
  OnlyWhen: ([, options]) => ({
    onlyWhen: { required: constantOf(resolved(entriesOf(options)?.get('required'))) === true },
  }),
  ChoicesWhere: () => ({ choicesWhere: true }),
};

/** The business rules that a property declares. As in the running app, a subclass's win. */
export function fieldRulesOf({ declarations, decorators }: Property): Rules {
  const names = decorators.map(({ name }) => name).filter((name) => Object.hasOwn(READERS, name));
  const found = declarations
    .toReversed()
    .flatMap((declaration) =>
      names.flatMap((name) =>
        purlinDecoratorsOf(name, [declaration]).map((each) => READERS[name](each.getArguments())),
      ),
    );
  return Object.assign({}, ...found) as Rules;
}

/** Marks a field as one that no client may set. */
export function markDerived(field: FieldDescription, derived: Derivation): void {
  Object.assign(field, { derived, settable: false });
}

function readRollup(list: Node | undefined, given: Node | undefined): RollupRule {
  const options = optionsIn('Rollup', given);
  const [aggregate, other] = AGGREGATES.filter((name) => options.has(name));
  if (!aggregate || other) {
    throw new UnreadableField(
      `needs exactly one of ${AGGREGATES.join(', ')} in its @Rollup, as in { sum: 'total' } or { count: true }.`,
    );
  }
  const where = options.has('where') ? [...optionsIn('Rollup', options.get('where'))] : [];
  return {
    list: textIn('Rollup', list),
    aggregate,
    of: aggregate === 'count' ? undefined : textIn('Rollup', options.get(aggregate)),
    where: Object.fromEntries(where.map(([name, value]) => [name, constantOf(value) ?? listOf(value)])),
  };
}

/** Empty for a function that is made by a call, as nothing can be told of it. */
function sourceOf(given: Node | undefined): string {
  const formula = resolved(given);
  const isWritten =
    Node.isArrowFunction(formula) ||
    Node.isFunctionExpression(formula) ||
    Node.isFunctionDeclaration(formula);
  if (!isWritten) return '';
  const parameters = formula.getParameters().map((each) => each.getNameNode().getText());
  return `(${parameters.join(', ')}) => ${formula.getBody()?.getText() ?? ''}`;
}

function optionsIn(decorator: string, given: Node | undefined): Map<string, Node | undefined> {
  const options = entriesOf(given);
  if (options) return options;
  throw new UnreadableField(`has options in its @${decorator} that cannot be read. Write them out.`);
}

function textIn(decorator: string, given: Node | undefined): string {
  const [text] = listOf(given) ?? [];
  if (typeof text === 'string') return text;
  throw new UnreadableField(`needs constant texts in its @${decorator}. Write them out.`);
}
