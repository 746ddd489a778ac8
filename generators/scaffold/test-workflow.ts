import type { State } from '../../src/model/business/workflow.js';
import type { Role } from '../../src/support/current-request.js';
import { humanize, inSentence } from '../../src/support/words.js';
import type { Exported, FieldDescription, ModelDescription, Right } from '../model/description.js';
import { generatedKinds } from '../model/kinds.js';
import type { ScaffoldContext } from './context.js';
import type { StepDescription } from './steps.js';
import { covering, holds, isList, type AccessCases } from './test-access.js';
import { isChangeable } from './test-cases.js';

export interface StateCase {
  words: string;
  /** As code, given the template's `use`. */
  code(use: (symbol: Exported) => string): string;
}

/** Each user is code. */
interface TransitionUsers {
  /** One who has its role, where the tests' own user does not. */
  allowed?: string;
  /** That user's roles are sure to be enough. */
  hasRight: boolean;
  /** One who may read the record, but has none of its roles. */
  refused?: string;
}

/** What a generated test can try of one transition. */
export interface TransitionCase extends StepDescription, TransitionUsers {
  from: StateCase;
  to: StateCase;
  /** A state that it does not start from. */
  wrong?: StateCase;
  /** The fields that it numbers. */
  numbers: string[];
  /** The answers that a form can leave blank, and must not. */
  needed: { name: string; label: string }[];
  /** A function decides, which may refuse a made-up record or user. */
  isDoubtful: boolean;
  roleWords: string;
}

export interface WorkflowCases {
  field: string;
  /** The state for the other tests' records, where a new one is locked. */
  start?: StateCase;
  locked?: StateCase;
  /** What the tests' user could do with that record, if it were not locked. */
  locks: { update: boolean; delete: boolean };
  transitions: TransitionCase[];
}

export function workflowCasesFor(context: ScaffoldContext, rights: AccessCases): WorkflowCases | undefined {
  const { model, steps } = context;
  if (!model.workflow || !rights.can.read) return undefined;
  const { field, initial, editable, except, transitions } = model.workflow;
  // Those that a record can come to are first.
  const states = [
    ...new Set(
      [initial ?? [], ...transitions.map(({ to }) => to), fieldOf(model, field).choices?.values ?? []].flat(),
    ),
  ];
  const find = (test: (state: State) => unknown): StateCase | undefined =>
    states.filter(test).map((state) => stateCase(fieldOf(model, field), state))[0];

  const isExcepted = ({ name }: FieldDescription): boolean => except.includes(name);

  const cases = steps.flatMap((step): TransitionCase[] => {
    const { transition } = step;
    const users = transition && usersOfTransition(context, rights, transition.roles);
    const from = find((state) => transition?.from.includes(state));
    if (!transition || !users || !from) return [];
    const { name, to, roles, asks, hasWhen } = transition;
    return [
      {
        ...step,
        ...users,
        from,
        to: stateCase(fieldOf(model, field), to),
        wrong: find((state) => !transition.from.includes(state)),
        numbers: model.fields.filter(({ numbering }) => numbering?.on === name).map((each) => each.name),
        needed: model.fields
          .filter((each) => asks.includes(each.name) && canBeLeftBlank(each))
          .map((each) => ({ name: each.name, label: inSentence(each.label) })),
        isDoubtful: hasWhen || !users.hasRight,
        roleWords: Array.isArray(roles) ? roles.join(' or ') : '',
      },
    ];
  });
  return {
    field,
    start:
      editable && !editable.includes(initial as State)
        ? find((state) => editable.includes(state))
        : undefined,
    locked: editable && find((state) => !editable.includes(state)),
    locks: {
      update:
        rights.holds.update && context.formFields.some((each) => isChangeable(each) && !isExcepted(each)),
      delete: rights.holds.delete,
    },
    transitions: cases,
  };
}

/** Undefined for a transition that is for nobody. */
function usersOfTransition(
  { model, options }: ScaffoldContext,
  rights: AccessCases,
  roles: Right | undefined,
): TransitionUsers | undefined {
  if (roles === undefined)
    return rights.holds.update || rights.can.update ? { hasRight: rights.holds.update } : undefined;
  if (!isList(roles)) return { hasRight: false };
  if (roles.length === 0) return undefined;
  const userWith = (held: readonly Role[]): string => `{ roles: ${JSON.stringify(held)} }`;
  const doors = [options.roles, model.access?.read].filter(isList).filter(({ length }) => length > 0);
  const otherRoles = doors.map((door) => door.filter((role) => !holds([role], roles)));
  return {
    hasRight: true,
    allowed: holds(rights.main.roles, roles) ? undefined : userWith([...(rights.main.roles ?? []), roles[0]]),
    refused: otherRoles.every(({ length }) => length > 0) ? userWith(covering(otherRoles, [])) : undefined,
  };
}

function fieldOf({ fields }: ModelDescription, name: string): FieldDescription {
  return fields.find((field) => field.name === name)!;
}

function canBeLeftBlank({ kind, required }: FieldDescription): boolean {
  const { mistake } = generatedKinds[kind];
  return mistake === 'forged' ? kind === 'reference' && !required : mistake !== false;
}

export function stateCase({ choices }: FieldDescription, state: State): StateCase {
  const member = choices?.names?.[choices.values.indexOf(state)];
  return {
    words: inSentence(humanize(member ?? String(state))),
    code(use) {
      if (member === undefined) return JSON.stringify(state);
      // An enum that cannot be imported takes no literal in its place.
      if (!choices?.enum) return `${JSON.stringify(state)} as never`;
      return (
        use(choices.enum) + (/^[A-Za-z_]\w*$/.test(member) ? `.${member}` : `[${JSON.stringify(member)}]`)
      );
    },
  };
}
