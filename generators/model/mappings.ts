import { Node, SyntaxKind, type CallExpression, type ClassDeclaration } from 'ts-morph';
import type { AppSource } from './app-source.js';
import type { Exported } from './description.js';
import { declarationsOf, memberOf, membersOf, textOf } from './syntax.js';

/** The names that an existing entity gives. They are kept, so that no later model can move a table or a column. */
export interface Mapping {
  entity: Exported;
  tableName?: string;
  /** The column of each plain property. */
  columns: Map<string, string>;
  relations: Map<string, { column?: string; inverse?: string }>;
}

/** The `defineEntity` calls in the areas' entities/ folders, by their model. */
export function readMappings(source: AppSource): Map<ClassDeclaration, Mapping> {
  const mappings = new Map<ClassDeclaration, Mapping>();
  for (const file of source.entityFiles) {
    for (const variable of file.getVariableDeclarations()) {
      const call = variable.getInitializerIfKind(SyntaxKind.CallExpression);
      if (call?.getExpression().getText() !== 'defineEntity') continue;
      const [type, options] = call.getArguments();
      const model = type && declarationsOf(type).find((node) => Node.isClassDeclaration(node));
      const entity = { name: variable.getName(), file: source.pathOf(file) };
      if (model) mappings.set(model, readMapping(entity, options));
    }
  }
  return mappings;
}

function readMapping(entity: Exported, options: Node | undefined): Mapping {
  const columns = [...membersOf(memberOf(options, 'columns'))].map(
    ([name, column]) => [name, optionOf(column, 'name') ?? name] as const,
  );
  const relations = [...membersOf(memberOf(options, 'relations'))].map(
    ([name, relation]) =>
      [name, { column: optionOf(relation, 'column'), inverse: textOf(argumentsOf(relation)[1]) }] as const,
  );
  return {
    entity,
    tableName: textOf(memberOf(options, 'tableName')),
    columns: new Map(columns),
    relations: new Map(relations),
  };
}

/** From `column.text({ name: 'x' })`, or from plain `{ name: 'x' }`. */
function optionOf(definition: Node, option: string): string | undefined {
  return textOf(memberOf(argumentsOf(definition).at(-1) ?? definition, option));
}

function argumentsOf(node: Node): ReturnType<CallExpression['getArguments']> {
  return Node.isCallExpression(node) ? node.getArguments() : [];
}
