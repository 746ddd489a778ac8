import type { Role, User } from '../../support/current-request.js';
import { PurlinError } from '../../support/errors.js';
import { lineageOf, type Class } from '../../support/types.js';
import { humanize } from '../../support/words.js';
import { annotate } from '../decorators.js';
import type { At, UnknownFields, Unless } from './checked-names.js';

export type State = string | number;

/** What work after a transition is given, beside the record. */
export interface TransitionContext {
  user: User | undefined;
  /** One of the app's providers, such as `Mailer`. */
  get<T>(token: Class<T>): T;
}

/* eslint-disable @typescript-eslint/no-explicit-any -- the decorator cannot infer the class that it is on */
export interface TransitionOptions {
  from: State | readonly State[];
  to: State;
  /** Of its button. By default, its name in words. */
  label?: string;
  /** The user needs one of these. Without them, the user needs the right to change the record. */
  roles?: readonly Role[];
  /** A field that names a user, such as `createdBy`. That user is refused. */
  notBy?: string;
  /** True allows. A text refuses, and is the reason that the user is given. */
  when?: (user: User | undefined, record: any) => boolean | string;
  /** Fields that must be filled in with it. */
  asks?: readonly string[];
  /** Fields that may be. */
  mayAsk?: readonly string[];
  /** Runs before the transition is committed, which its failure undoes. The place to enqueue a job or to send mail. */
  inTransaction?: (record: any, context: TransitionContext) => unknown;
  /** Runs once the transition is committed. Its failure is logged, and undoes nothing. */
  afterCommit?: (record: any, context: TransitionContext) => unknown;
}
/* eslint-enable @typescript-eslint/no-explicit-any */

export interface WorkflowOptions {
  /** In any other state, the record and its owned rows cannot be changed or deleted. By default, all states. */
  editable?: readonly State[];
  /** Fields that can be changed in every state: `notes`, or `lines.delivered`. */
  except?: readonly string[];
  transitions: Record<string, TransitionOptions>;
}

export interface Transition extends TransitionOptions {
  name: string;
  from: readonly State[];
  label: string;
  asks: readonly string[];
  mayAsk: readonly string[];
}

export interface WorkflowRules extends Pick<WorkflowOptions, 'editable'> {
  field: string;
  except: readonly string[];
  transitions: ReadonlyMap<string, Transition>;
}

/** What some options have under these names, with a list standing for its items. */
type Given<Options, Name extends string> = Options extends unknown ? At<Options, Name> : never;
type Transitions<Options extends WorkflowOptions> = Options['transitions'][keyof Options['transitions']];

type UnknownStates<Known, States> = States extends State
  ? States extends Known
    ? never
    : string extends States
      ? never
      : `There is no state ${States}`
  : never;

type Mistakes<T, Field, Options extends WorkflowOptions> =
  | UnknownFields<
      T,
      Field | Given<Options, 'except'> | Given<Transitions<Options>, 'asks' | 'mayAsk' | 'notBy'>
    >
  | UnknownStates<At<T, Field>, Given<Options, 'editable'> | Given<Transitions<Options>, 'from' | 'to'>>;

const TRANSITION_OPTIONS = [
  'from',
  'to',
  'label',
  'roles',
  'notBy',
  'when',
  'asks',
  'mayAsk',
  'inTransaction',
  'afterCommit',
];

const workflows = new WeakMap<object, WorkflowRules>();

/**
 * The field starts at its default, and changes only by these transitions.
 *
 * @example
 * \@Workflow('status', {
 *   editable: ['draft'],
 *   transitions: { approve: { from: 'draft', to: 'approved', roles: ['Manager'] } },
 * })
 */
export function Workflow<Field extends string, const Options extends WorkflowOptions>(
  field: Field,
  options: Options,
): <T extends object>(type: Class<T> & Unless<Mistakes<T, Field, Options>>) => void {
  return (type: Class) => {
    const transitions = Object.entries(options.transitions).map(([name, given]): [string, Transition] => {
      // A misspelt `roles` would let everyone in.
      const unknown = Object.keys(given).find((option) => !TRANSITION_OPTIONS.includes(option));
      if (unknown !== undefined) {
        throw new PurlinError(
          `The transition "${name}" of ${type.name} has "${unknown}", but can have only: ${TRANSITION_OPTIONS.join(', ')}.`,
        );
      }
      const { from, label = humanize(name), asks = [], mayAsk = [] } = given;
      return [name, { ...given, name, from: [from].flat(), label, asks, mayAsk }];
    });
    const { editable, except = [], transitions: _, ...rest } = options;
    const [unknown] = Object.keys(rest);
    if (unknown !== undefined) {
      throw new PurlinError(
        `The @Workflow of ${type.name} has "${unknown}", but can have only: editable, except, transitions.`,
      );
    }
    annotate({ derived: 'state' })(type.prototype as object, field);
    workflows.set(type, { field, editable, except, transitions: new Map(transitions) });
  };
}

/** That of the nearest class that has one. */
export function workflowOf(type: Class): WorkflowRules | undefined {
  return lineageOf(type)
    .map((ancestor) => workflows.get(ancestor))
    .findLast(Boolean);
}
