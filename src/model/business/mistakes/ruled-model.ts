// As much of a model as the checks ask about. The running app and the scaffolder each describe their own.
import type { Role } from '../../../support/current-request.js';
import type { KindName } from '../../field.js';
import type { FieldRules } from '../rule-types.js';

/** A function, in place of roles, is `'rule'`. */
type Rights = { read?: readonly Role[] | 'rule' };

export interface RuledField extends Omit<FieldRules, 'formula' | 'onlyWhen' | 'choicesWhere'> {
  /** For a member of an embedded value, its own: `city`. */
  name: string;
  kind: KindName;
  required: boolean;
  isKey: boolean;
  hasInitializer: boolean;
  maxLength?: number;
  scale?: number;
  choices?: { values: readonly (string | number)[] };
  /** The function's source. */
  formula?: string;
  onlyWhen?: object;
  choicesWhere?: unknown;
  access?: Rights;
  target?: RuledModel;
  inverse?: string;
  members?: readonly RuledField[];
  /** For a reference: the database deletes the record with the one that it refers to. */
  cascades?: boolean;
}

export interface RuledTransition {
  name: string;
  from: readonly (string | number)[];
  to: string | number;
  asks: readonly string[];
  mayAsk: readonly string[];
  notBy?: string;
}

export interface RuledModel {
  name: string;
  fields: readonly RuledField[];
  owner?: RuledModel;
  access?: Rights;
  /** Set when its records belong to tenants. */
  tenancy?: object;
  archivable?: boolean;
  uniqueTogether?: readonly (readonly string[])[];
  workflow?: {
    field: string;
    editable?: readonly (string | number)[];
    except: readonly string[];
    transitions: readonly RuledTransition[];
  };
}

export interface RuleMistake {
  /** Where it is one property's. */
  property?: string;
  /** It goes on from "Invoice.total", or from "Invoice". */
  problem: string;
  isWarning?: boolean;
}

/** A field, with the model that it is read from. */
export interface Reached {
  model: RuledModel;
  field: RuledField;
}

/** The fields along a path such as `product.price`, as far as it leads. */
export function follow(model: RuledModel, path: string | undefined): Reached[] {
  const steps: Reached[] = [];
  let { fields } = model;
  for (const name of path?.split('.') ?? []) {
    const field = fields.find((each) => each.name === name);
    if (!field) break;
    steps.push({ model: steps.at(-1)?.field.target ?? steps.at(-1)?.model ?? model, field });
    fields = field.target?.fields ?? field.members ?? [];
  }
  return steps;
}

/** Undefined when the path leads nowhere. */
export function fieldAt(model: RuledModel, path: string): RuledField | undefined {
  return follow(model, path)[path.split('.').length - 1]?.field;
}

/** The end of a message, for a path that leads nowhere. */
export function noSuchField(model: RuledModel, path: string): string {
  const steps = follow(model, path);
  const last = steps.at(-1)?.field;
  const fields = last ? (last.target?.fields ?? last.members ?? []) : model.fields;
  const lack = `${last?.target?.name ?? last?.name ?? model.name} has no field "${path.split('.')[steps.length]}".`;
  return fields.length > 0 ? `${lack} Use one of: ${fields.map(({ name }) => name).join(', ')}.` : lack;
}

/** Whether a path passes a relation before its last field. */
export function leavesRecord(model: RuledModel, path: string): boolean {
  return follow(model, path)
    .slice(0, -1)
    .some(({ field }) => field.target);
}

export function titleOf({ model, field }: Reached): string {
  return `${model.name}.${field.name}`;
}
