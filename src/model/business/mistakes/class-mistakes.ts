import { kinds } from '../../kinds.js';
import { ARCHIVED_AT } from '../archivable.js';
import { fieldAt, leavesRecord, noSuchField, type RuledModel, type RuledTransition } from './ruled-model.js';

/** The actions and routes of scaffolded controllers, the events of a stamp and of the history, and what every object has. */
const TAKEN_NAMES = [
  ...[
    'index',
    'list',
    'read',
    'details',
    'new',
    'create',
    'edit',
    'update',
    'delete',
    'destroy',
    'destroySelected',
  ],
  ...[
    'deleteSelected',
    'export',
    'exportSelected',
    'import',
    'upload',
    'history',
    'restore',
    'restoreSelected',
    'confirmRestore',
  ],
  ...[
    'created',
    'updated',
    'deleted',
    'archived',
    'restored',
    'then',
    ...Object.getOwnPropertyNames(Object.prototype),
  ],
].map(plain);

/** What is wrong with a class's `@Workflow`, `@Archivable()` and `@Unique([...])`. Each goes on from "Invoice". */
export function classProblems(model: RuledModel): string[] {
  const { owner, workflow, archivable, uniqueTogether = [] } = model;
  const onRows = (decorator: string): string =>
    `has ${decorator}, but its rows are saved and deleted with their ${owner?.name}. Put it on ${owner?.name}, or remove @Owned().`;
  return [
    ...(workflow ? (owner ? [onRows('@Workflow')] : workflowProblems(model, workflow)) : []),
    ...(archivable ? (owner ? [onRows('@Archivable()')] : archiveProblems(model)) : []),
    ...uniqueTogether
      .flatMap((paths) => uniqueProblems(model, paths))
      .map((why) => `has @Unique([...]), but ${why}`),
  ];
}

function workflowProblems(model: RuledModel, workflow: NonNullable<RuledModel['workflow']>): string[] {
  const { field: name, editable = [], except, transitions } = workflow;
  const refusal = (why: string): string => `has @Workflow('${name}'), but ${why}`;
  const field = model.fields.find((each) => each.name === name);
  if (!field) return [refusal(noSuchField(model, name))];
  if (field.kind !== 'choice' || !field.choices)
    return [refusal(`${name} lists no states. Give it a type such as 'draft' | 'approved', or an enum.`)];
  const { values } = field.choices;
  const unknownIn = (states: readonly (string | number)[]): string[] =>
    [...new Set(states)]
      .filter((state) => !values.includes(state))
      .map((state) => `there is no state "${state}". Use one of: ${values.join(', ')}.`);
  const example = typeof values[0] === 'string' ? `, as in = '${values[0]}'` : '';
  return [
    ...(field.hasInitializer
      ? []
      : [`${name} has no default. Give it the state that a record starts in${example}.`]),
    ...unknownIn(editable),
    ...except.flatMap((path) => (fieldAt(model, path) ? [] : noSuchField(model, path))),
  ]
    .map(refusal)
    .concat(
      transitions.flatMap((transition) =>
        [
          ...nameProblems(transition, transitions),
          ...unknownIn([...transition.from, transition.to]),
          ...(transition.from.length === 0 ? ['its `from` is empty. Name the states that it leaves.'] : []),
          ...questionProblems(model, transition),
        ].map((why) => `has the transition "${transition.name}", but ${why}`),
      ),
    );
}

function nameProblems(transition: RuledTransition, all: readonly RuledTransition[]): string[] {
  const { name } = transition;
  const rename = 'Rename it; `label` keeps the words on its button.';
  if (!/^\p{L}[\p{L}\p{N}_]*$/u.test(name)) return [`that cannot name an action, as sendBack can. ${rename}`];
  if (TAKEN_NAMES.includes(plain(name))) return [`Purlin has an action or an event of that name. ${rename}`];
  const namesOf = (each: string): string[] => [each, `confirm${each}`, `${each}Selected`].map(plain);
  const rival = all.find((other) => other !== transition && namesOf(other.name).includes(plain(name)));
  return rival ? [`"${rival.name}" has an action of that name. ${rename}`] : [];
}

function questionProblems(model: RuledModel, { asks, mayAsk, notBy }: RuledTransition): string[] {
  const asked = [...asks, ...mayAsk].flatMap((path) => {
    const field = fieldAt(model, path);
    if (!field) return noSuchField(model, path);
    const isEntered =
      !field.derived && !field.isKey && field.kind !== 'collection' && !leavesRecord(model, path);
    return isEntered ? [] : `cannot ask for ${path}. Name a field of its own that users may fill in.`;
  });
  if (notBy === undefined) return asked;
  const field = fieldAt(model, notBy);
  if (!field) return [...asked, noSuchField(model, notBy)];
  const namesUser = (field.kind === 'reference' || kinds[field.kind].textual) && !leavesRecord(model, notBy);
  return namesUser
    ? asked
    : [...asked, `${notBy} names no user. Give \`notBy\` an account or a text of its own.`];
}

function archiveProblems(model: RuledModel): string[] {
  const field = fieldAt(model, ARCHIVED_AT);
  if (field?.kind === 'datetime' && !field.required && !field.hasInitializer) return [];
  return [
    `has @Archivable(), which needs ${ARCHIVED_AT} for itself. Declare it as \`${ARCHIVED_AT}?: Date\`, or rename yours.`,
  ];
}

function uniqueProblems(model: RuledModel, paths: readonly string[]): string[] {
  if (new Set(paths).size < 2)
    return ['that needs two or more fields. For one, put @Unique() on the property.'];
  return paths.flatMap((path) => {
    const field = fieldAt(model, path);
    if (!field) return noSuchField(model, path);
    const { list, posted } = kinds[field.kind];
    const isColumn = !list && field.kind !== 'collection' && posted === 'text' && !leavesRecord(model, path);
    return isColumn ? [] : `${path} is no single value of its own. Name a plain field or a reference.`;
  });
}

/** `sendBack` and `send_back` would share a route. */
function plain(name: string): string {
  return name.toLowerCase().replaceAll('_', '');
}
