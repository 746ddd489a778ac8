import { Node } from 'ts-morph';
import type { DeclaredRules } from './description.js';
import { constantOf, memberOf, membersOf } from './syntax.js';

/** The options of each list that a migration can carry out on every database. */
const UNDERSTOOD = {
  uniques: ['name', 'columns'],
  indices: ['name', 'columns', 'unique', 'synchronize'],
  checks: ['name', 'expression'],
  exclusions: [],
};

type List = keyof typeof UNDERSTOOD;

/** The `uniques`, `indices` and `checks` among the options of a `defineEntity` call. */
export function readRules(options: Node | undefined): DeclaredRules {
  const rules: DeclaredRules = { unique: [], indexes: [], checks: [], unreadable: [] };
  for (const list of Object.keys(UNDERSTOOD) as List[]) {
    const given = Node.isObjectLiteralExpression(options) ? options.getProperty(list) : undefined;
    if (!given) continue;
    const items = memberOf(options, list);
    if (!Node.isArrayLiteralExpression(items)) {
      rules.unreadable.push(`${list} cannot be read. Write the list out in the entity.`);
      continue;
    }
    for (const [place, item] of items.getElements().entries()) {
      const name = constantOf(memberOf(item, 'name'));
      const problem = readRule(list, item, rules);
      if (problem) rules.unreadable.push(`${list}[${place}]${name ? `, named ${name},` : ''} ${problem}`);
    }
  }
  return rules;
}

/** Returns the problem, if there is one. */
function readRule(list: List, item: Node, rules: DeclaredRules): string | undefined {
  const members = membersOf(item);
  const valueOf = (option: string): unknown => constantOf(members.get(option));
  if (list === 'indices' && valueOf('synchronize') === false) return undefined;
  const byHand = `Make it with schema.query() in a migration, and ${list === 'indices' ? 'give it synchronize: false' : 'take it out of the entity'}.`;
  if (list === 'exclusions') return `is of a kind that not every database has. ${byHand}`;
  if (!Node.isObjectLiteralExpression(item) || item.getProperties().length !== members.size)
    return 'cannot be read. Write each of its options out.';
  const understood: string[] = UNDERSTOOD[list];
  const other = [...members.keys()].find((option) => !understood.includes(option));
  if (other) return `has the option ${other}, which Purlin does not migrate. ${byHand}`;
  const computed = [...members.keys()].find((option) => valueOf(option) === undefined);
  if (computed) return `needs a constant for ${computed}.`;

  const [name, columns, expression] = ['name', 'columns', 'expression'].map(valueOf);
  if (list === 'checks') {
    if (typeof expression !== 'string') return 'needs an expression.';
    rules.checks.push({ name: name as string | undefined, expression });
  } else {
    if (!Array.isArray(columns) || columns.length === 0)
      return "needs its properties, as in columns: ['a', 'b'].";
    rules[list === 'uniques' || valueOf('unique') ? 'unique' : 'indexes'].push(columns.map(String));
  }
  return undefined;
}
