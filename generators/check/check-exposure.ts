import { apiActions } from '../../src/api/api.js';
import { counterpartsOf } from '../../src/authorization/counterparts.js';
import { intentsOf } from '../../src/authorization/intents.js';
import { parametersOf } from '../../src/context/parameters.js';
import { keepsHistory } from '../../src/history/history.js';
import { leavesOf, type Field } from '../../src/model/field.js';
import { ModelMetadata } from '../../src/model/model-metadata.js';
import { isWithheld } from '../../src/model/withheld.js';
import { listFieldsOf } from '../../src/records/reading.js';
import type { Action } from '../../src/routing/action.js';
import { joinWords } from '../../src/support/words.js';
import { pathFrom } from '../app/files.js';
import { descendantsOf, ts, type TS } from './compiler.js';
import { placeOf, type Place } from './findings.js';
import type { Tools } from './page-walk.js';

/** A part of a view that only some users get, up to its first `else` or `endif`. */
const FOR_SOME =
  /\{%-?\s*if\b[^%]*\b(?:user\.roles|hasRole|role)\b[^%]*%\}.*?\{%-?\s*(?:else|elif|endif)\b/gs;

/** Warns of records and fields that the pages keep from a user, and that the model does not. */
export function checkExposure(tools: Tools): void {
  const { routes } = tools;
  const types = new Set(
    routes.actions.flatMap((action) => intentsOf(routes, action).map(({ type }) => type)),
  );
  const scopes = scopesIn(tools);
  for (const model of [...types].map((type) => ModelMetadata.of(type))) {
    if (!scopes.has(model.type.name)) checkParents(tools, model, scopes);
    checkUnshownFields(tools, model);
  }
}

/** Each repository's own `scope`, by the name of its model. */
function scopesIn({ context: { sources, types } }: Tools): Map<string, TS.MethodDeclaration> {
  const scopes = new Map<string, TS.MethodDeclaration>();
  for (const node of sources.flatMap(({ statements }) => statements.filter(ts.isClassDeclaration))) {
    if (!node.heritageClauses) continue;
    const repository = types.of(node);
    const scope = repository.getProperty('scope')?.valueDeclaration;
    if (!scope || !ts.isMethodDeclaration(scope) || !sources.includes(scope.getSourceFile())) continue;
    const added = types.property(repository, 'add')?.getCallSignatures()[0]?.getReturnType();
    const name = added && types.checker.getAwaitedType(added)?.getSymbol()?.name;
    if (name) scopes.set(name, scope);
  }
  return scopes;
}

function checkParents(tools: Tools, model: ModelMetadata, scopes: Map<string, TS.MethodDeclaration>): void {
  for (const field of model.fields.filter(({ kind, required }) => kind === 'reference' && required)) {
    const parent = ModelMetadata.targetOf(field).type.name;
    const scope = scopes.get(parent);
    // One that does not look at the request is the same for everyone.
    if (!scope || scope.parameters.length === 0) continue;
    const [entry] = descendantsOf(scope, ts.isObjectLiteralExpression).flatMap(({ properties }) => [
      ...properties,
    ]);
    const name = entry?.name?.getText().replace(/['"]/g, '') ?? '...';
    const value = entry && ts.isPropertyAssignment(entry) ? entry.initializer.getText() : name;
    const example = name.startsWith('$') ? '' : `, such as { '${field.name}.${name}': ${value} }`;
    tools.context.findings.warn(
      placeOfField(tools, model, field),
      `${parent}'s repository has a scope and ${model.type.name}'s has none, so anyone can open a ${model.type.name} of a ${parent} that they cannot see. Give its repository a scope that follows the reference${example}.`,
    );
  }
}

function checkUnshownFields(tools: Tools, model: ModelMetadata): void {
  const { routes, context } = tools;
  const actions = routes.actions.filter((action) =>
    intentsOf(routes, action).some(({ type }) => type === model.type),
  );
  const pages = actions.filter((action) => !apiActions.nearestTo(action));
  // Only a controller that shows records and edits them is expected to have every field.
  const isWhole = ({ controller }: Action): boolean =>
    (['read', 'update'] as const).every(
      (task) => counterpartsOf(routes, controller, model.type, task).length > 0,
    );
  if (!pages.some(isWhole)) return;
  const folders = new Set(['shared', ...pages.map(({ controllerName }) => controllerName)]);
  const texts = context.ownViews
    .filter(({ file }) =>
      folders.has(/(?:^|\/)views\/([^/]+)\//.exec(pathFrom(context.root, file.path))?.[1] ?? ''),
    )
    .map(({ file }) => file.source.replace(/\{#.*?#\}/gs, ''));
  const forAll = texts.map((text) => text.replace(FOR_SOME, ''));
  const bound = actions
    .flatMap(parametersOf)
    .flatMap(({ binds }) => (binds?.type === model.type ? binds.fields : []));
  if (texts.length === 0) return;

  for (const field of model.fields.filter((each) => mayBeMeantAsHidden(model, each))) {
    const word = new RegExp(`(?<![\\w$])${field.name.replaceAll('$', '\\$')}(?![\\w$])`);
    if (forAll.some((text) => word.test(text))) continue;
    const isForSome = texts.some((text) => word.test(text));
    if (!isForSome && bound.some((name) => name.split('.')[0] === field.name)) continue;
    const ways = waysTo(model, field, actions);
    if (ways.length === 0) continue;
    const problem = isForSome ? 'is shown only to some roles' : 'is in no view and no form';
    context.findings.warn(
      placeOfField(tools, model, field),
      `${model.type.name}.${field.name} ${problem}, but anyone who has the record can learn it from ${joinWords(ways)}. Put @Access({ read: [...] }) on it, or @Secret().`,
    );
  }
}

function mayBeMeantAsHidden(model: ModelMetadata, field: Field): boolean {
  const { generated, isKey, tenant, access, kind } = field;
  return (
    !(generated || isKey || tenant || access?.read || kind === 'collection') &&
    field !== model.ownerField &&
    field !== model.archiveField &&
    !model.nameFields.includes(field) &&
    !isWithheld(model, field)
  );
}

function waysTo(model: ModelMetadata, field: Field, actions: readonly Action[]): string[] {
  const leaves = leavesOf([field]).filter((leaf) => !leaf.access?.read);
  const isListed = actions
    .flatMap(parametersOf)
    .some(
      ({ shows }) =>
        shows?.as === 'list' &&
        shows.type === model.type &&
        listFieldsOf(model, shows.fields).some((each) => leaves.includes(each)),
    );
  return [
    ...(isListed ? ["the list's search and filters"] : []),
    ...(!field.upload && actions.some((action) => apiActions.nearestTo(action)) ? ['the API'] : []),
    ...(keepsHistory(model.type) ? ['its history'] : []),
  ];
}

function placeOfField({ controllers, routes }: Tools, model: ModelMetadata, { name }: Field): Place {
  const user = routes.actions.find((action) =>
    intentsOf(routes, action).some(({ type }) => type === model.type),
  )!;
  const type = controllers.classNamed(model.type.name, user.area?.name);
  const node = type?.members.find((member) => member.name?.getText() === name)?.name ?? type?.name;
  return node ? placeOf(node) : controllers.placeOf(user);
}
