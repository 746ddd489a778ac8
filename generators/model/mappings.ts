import { Node, SyntaxKind, type CallExpression, type ClassDeclaration } from 'ts-morph';
import type { AppSource } from './app-source.js';
import type { Constant, Exported } from './description.js';
import { constantOf, declarationsOf, memberOf, membersOf, textOf } from './syntax.js';

/** How an existing table can differ from one that Purlin makes. */
const STORAGE_OPTIONS = ['generated', 'insert', 'update', 'nullAs', 'storedAs'];

/** The names that an existing entity gives. They are kept, so that no later model can move a table or a column. */
export interface Mapping {
  entity: Exported;
  tableName?: string;
  /** The column of each plain property, and of each embedded one, as `address.city`. */
  columns: Map<string, string>;
  /** The `STORAGE_OPTIONS` of each column that has any. */
  stored: Map<string, Record<string, Constant>>;
  relations: Map<string, RelationMapping>;
}

export interface RelationMapping {
  /** `reference`, for `relation.reference(...)`. */
  method?: string;
  columns: string[];
  inverse?: string;
  table?: string;
  targetColumns: string[];
  noCycles: boolean;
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

/** The tables and join tables that some entities name. */
export function tablesNamedIn(mappings: Iterable<Mapping>): string[] {
  return [...mappings].flatMap(({ tableName, relations }) =>
    [tableName, ...[...relations.values()].map(({ table }) => table)].flatMap((name) => name ?? []),
  );
}

function readMapping(entity: Exported, options: Node | undefined): Mapping {
  const tableName = textOf(memberOf(options, 'tableName'));
  const mapping: Mapping = { entity, tableName, columns: new Map(), stored: new Map(), relations: new Map() };
  readProperties(mapping, options, '');
  return mapping;
}

function readProperties(mapping: Mapping, options: Node | undefined, prefix: string): void {
  for (const [name, column] of membersOf(memberOf(options, 'columns'))) {
    mapping.columns.set(prefix + name, optionOf(column, 'name')[0] ?? name);
    const stored = storageOf(column);
    if (stored.length > 0) mapping.stored.set(prefix + name, Object.fromEntries(stored));
  }
  for (const [name, relation] of membersOf(memberOf(options, 'relations'))) {
    mapping.relations.set(prefix + name, {
      method: relation.asKind(SyntaxKind.CallExpression)?.getExpression().getText().split('.').at(-1),
      columns: optionOf(relation, 'column'),
      inverse: textOf(argumentsOf(relation)[1]),
      table: optionOf(relation, 'table')[0],
      targetColumns: optionOf(relation, 'targetColumn'),
      noCycles: constantOf(memberOf(argumentsOf(relation).at(-1), 'noCycles')) === true,
    });
  }
  for (const [name, embedded] of membersOf(memberOf(options, 'embeddeds'))) {
    readProperties(mapping, argumentsOf(embedded).at(-1), `${prefix}${name}.`);
  }
}

function storageOf(column: Node): [option: string, value: Constant][] {
  return STORAGE_OPTIONS.flatMap((option): [string, Constant][] => {
    const value = constantOf(memberOf(argumentsOf(column).at(-1) ?? column, option));
    // That a key is generated follows from the model.
    return value === undefined || (option === 'generated' && value) ? [] : [[option, value]];
  });
}

/** The texts in `column.text({ name: 'x' })`, in plain `{ name: 'x' }`, or in `{ column: ['a', 'b'] }`. */
function optionOf(definition: Node, option: string): string[] {
  const value = memberOf(argumentsOf(definition).at(-1) ?? definition, option);
  const items = Node.isArrayLiteralExpression(value) ? value.getElements() : [value];
  return items.flatMap((item) => textOf(item) ?? []);
}

function argumentsOf(node: Node): ReturnType<CallExpression['getArguments']> {
  return Node.isCallExpression(node) ? node.getArguments() : [];
}
