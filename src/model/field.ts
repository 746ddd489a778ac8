import type { ModelClass } from '../support/types.js';

export type KindName =
  | 'text'
  | 'multiline'
  | 'html'
  | 'password'
  | 'email'
  | 'url'
  | 'uuid'
  | 'integer'
  | 'number'
  | 'decimal'
  | 'boolean'
  | 'date'
  | 'datetime'
  | 'choice'
  | 'choices'
  | 'reference'
  | 'collection';

export interface Choice {
  value: string | number;
  label: string;
}

/** A class-validator decorator: its name (`maxLength`) and arguments (`[80]`). */
export interface Rule {
  name: string;
  args: readonly unknown[];
  /** Set when the app gave the rule its own message. */
  message?: unknown;
  /** False when the rule applies only sometimes, so that a browser must not enforce it. */
  always: boolean;
}

export interface Field {
  name: string;
  label: string;
  hint?: string;
  kind: KindName;
  required: boolean;
  unique: boolean;
  isKey: boolean;
  /** The database gives the value. */
  generated: boolean;
  maxLength?: number;
  precision?: number;
  scale?: number;
  choices: readonly Choice[];
  rules: readonly Rule[];
  /** The related model of a reference or a collection. */
  target?: () => ModelClass;
  /** For a collection: the reference on the related model that points back. */
  inverse?: string;
}

export function ruleOf(field: Pick<Field, 'rules'>, name: string): Rule | undefined {
  return field.rules.find((rule) => rule.name === name && rule.always);
}
