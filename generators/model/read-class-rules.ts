import type { ClassDeclaration, Node } from 'ts-morph';
import { ARCHIVED_AT } from '../../src/model/business/archivable.js';
import { humanize } from '../../src/support/words.js';
import type { ModelDescription, TransitionDescription, WorkflowDescription } from './description.js';
import { entriesOf, listOf, purlinDecoratorsOf } from './literals.js';
import type { Problems } from './problems.js';
import { lineageOf } from './properties.js';
import { markDerived } from './read-field-rules.js';

class UnreadableOption extends Error {
  constructor(readonly node: Node) {
    super();
  }
}

/** Reads `@Workflow`, `@Archivable()` and `@Unique([...])` into a model whose fields are read. */
export function readClassRules(model: ModelDescription, type: ClassDeclaration, problems: Problems): void {
  const lineage = lineageOf(type);
  try {
    const [workflow] = purlinDecoratorsOf('Workflow', lineage.toReversed());
    if (workflow) setWorkflow(model, readWorkflow(workflow, workflow.getArguments()));
    const sets = purlinDecoratorsOf('Unique', lineage).map((each) => namesIn(each.getArguments()[0] ?? each));
    if (sets.length > 0) model.uniqueTogether = sets;
  } catch (error) {
    if (!(error instanceof UnreadableOption)) throw error;
    const code = error.node.getText().split('\n')[0];
    problems.add(
      error.node,
      `${model.name} has a rule with ${code}, which cannot be read. Write it out, in constants.`,
    );
  }
  if (purlinDecoratorsOf('Archivable', lineage).length > 0) makeArchivable(model);
}

/** An optional field that a transition asks for is filled in there, and not on the ordinary form. */
export function setWorkflow(
  model: ModelDescription,
  workflow: Omit<WorkflowDescription, 'initial'>,
  initial?: unknown,
): void {
  const state = model.fields.find(({ name }) => name === workflow.field);
  if (state) markDerived(state, 'state');
  model.workflow = { ...workflow, initial: (initial ?? state?.default) as WorkflowDescription['initial'] };
  for (const field of model.fields) {
    const askedBy = workflow.transitions.filter(({ asks, mayAsk }) =>
      [...asks, ...mayAsk].includes(field.name),
    );
    if (askedBy.length === 0) continue;
    field.askedBy = askedBy.map(({ name }) => name);
    if (!field.required && field.kind !== 'rows' && field.kind !== 'collection') field.settable = false;
  }
}

function makeArchivable(model: ModelDescription): void {
  model.archivable = true;
  const declared = model.fields.find(({ name }) => name === ARCHIVED_AT);
  if (declared) return markDerived(declared, 'archive');
  model.fields.push({
    ...{ name: ARCHIVED_AT, label: 'Archived', kind: 'datetime', derived: 'archive', isUndeclared: true },
    ...{ required: false, unique: false, isKey: false, generated: false, settable: false },
    ...{ hasInitializer: false, decorators: [] },
  });
}

function readWorkflow(
  call: Node,
  [field = call, given = call]: Node[],
): Omit<WorkflowDescription, 'initial'> {
  const options = optionsIn(given);
  const [editable, except] = [options.get('editable'), options.get('except')];
  const transitions = [...optionsIn(options.get('transitions') ?? given)];
  return {
    field: namesIn(field)[0],
    editable: editable && valuesIn(editable),
    except: namesIn(except),
    transitions: transitions.map(([name, each]) => readTransition(name, each ?? given)),
  };
}

function readTransition(name: string, given: Node): TransitionDescription {
  const options = optionsIn(given);
  const [label] = listOf(options.get('label')) ?? [];
  return {
    name,
    label: typeof label === 'string' ? label : humanize(name),
    from: valuesIn(options.get('from') ?? given),
    to: valuesIn(options.get('to') ?? given)[0],
    roles: options.has('roles') ? (listOf(options.get('roles')) ?? 'rule') : undefined,
    asks: namesIn(options.get('asks')),
    mayAsk: namesIn(options.get('mayAsk')),
    notBy: namesIn(options.get('notBy')).at(0),
    hasWhen: options.has('when'),
  };
}

function optionsIn(given: Node): Map<string, Node | undefined> {
  const options = entriesOf(given);
  if (!options) throw new UnreadableOption(given);
  return options;
}

function valuesIn(given: Node): (string | number)[] {
  const values = listOf(given);
  if (!values) throw new UnreadableOption(given);
  return values;
}

function namesIn(given: Node | undefined): string[] {
  return given ? valuesIn(given).map(String) : [];
}
