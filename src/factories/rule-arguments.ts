import type { Field } from '../model/field.js';

/** Conditional rules count too: a value that meets a rule is good whether or not the rule applies. */
export function argumentsOf({ rules }: Field, name: string): readonly unknown[] | undefined {
  return rules.find((rule) => rule.name === name)?.args;
}

export function limitOf(field: Field, name: string, position = 0): number | undefined {
  const limit = argumentsOf(field, name)?.[position];
  return typeof limit === 'number' ? limit : undefined;
}
