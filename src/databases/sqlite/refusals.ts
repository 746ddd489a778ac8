import type { DriverError } from '../database.js';
import type { BrokenRule, Refusal } from '../failure.js';

const RULES: Partial<Record<string, BrokenRule>> = {
  UNIQUE: 'unique',
  'NOT NULL': 'required',
  'FOREIGN KEY': 'reference',
  CHECK: 'check',
};

/** Read from the message, since only one of the two drivers has a code for each kind of constraint. */
export function refusalOf({ code, message }: DriverError): Refusal | undefined {
  const kind = 'refused';
  if (/^SQLITE_(MISMATCH|TOOBIG|CONSTRAINT_DATATYPE)/.test(String(code))) return { kind, rule: 'value' };
  if (!String(code).startsWith('SQLITE_CONSTRAINT')) return undefined;
  const [, sort = '', subject = ''] =
    /(UNIQUE|NOT NULL|FOREIGN KEY|CHECK) constraint failed(?:: (.*))?$/s.exec(message) ?? [];
  const rule = RULES[sort] ?? 'check';
  // An index on an expression is known by its name, and a check with no name by its expression.
  const name = rule === 'check' ? subject : /^index '(.*)'$/.exec(subject)?.[1];
  if (name !== undefined) return { kind, rule, name: name || undefined, about: name };
  const table = /^(.*?)\./.exec(subject)?.[1];
  return { kind, rule, table, about: subject.replaceAll(`${table}.`, '') };
}
