// What a model has that is worth a tile. These are guesses, which the user corrects in the generated code.
import { noCase } from 'change-case';
import { grandTotalOf, isAudit, isDate, isIdentity, statusOf } from '../../src/model/field-roles.js';
import type { FieldDescription, ModelDescription, TransitionDescription } from '../model/description.js';
import { hasTotal } from '../scaffold/list-totals.js';

type State = string | number;

/** Such a date does not say when the record's business was done. */
const NO_EVENT =
  /\b(birth(day|date)?|born|dob|due|deadline|expir\w*|until|end(s|ed)?|to|valid|required|next)\b/;
const CREATION = /\b(created|inserted)\b/;
const UNDOES =
  /\b(cancel|reject|declin|den[iy]|refus|void|withdr|abandon|discard|lose|lost|archiv|revok|refund)/;
const NOT_YET = /^(draft|quote|cart|basket)$/;

export interface Traits {
  model: ModelDescription;
  /** What its records add up to. */
  amount?: FieldDescription;
  date?: FieldDescription;
  status?: FieldDescription;
  /** Whom or what a record is about, such as its customer. */
  party?: FieldDescription;
  /** The states that count as business done, where some do not. */
  counted?: State[];
  /** Those that take a record onwards. */
  onward: TransitionDescription[];
}

export function traitsOf(model: ModelDescription): Traits {
  const fields = model.fields.filter(
    ({ tenant, access, decorators, isUndeclared, name }) =>
      !tenant &&
      !isUndeclared &&
      access?.read !== 'rule' &&
      !model.decorated?.unread.includes(name) &&
      !decorators.some((decorator) => decorator.name === 'Secret'),
  );
  const open = { label: model.label, fields };
  const status = statusOf(open) ?? fields.find(({ kind }) => kind === 'choice');
  const references = fields.filter(
    (field) => field.kind === 'reference' && field.target !== model && !isAudit(field),
  );
  const total = grandTotalOf(open);
  const isMoney = ({ kind, decorators }: FieldDescription): boolean =>
    kind === 'decimal' || decorators.some(({ name }) => name === 'Money');
  return {
    model,
    // A roll-up would count again what the children's own tiles count.
    amount: [...(total ? [total] : []), ...fields.filter(isMoney)].find(
      (field) => !field.rollup && hasTotal(model, field),
    ),
    date: dateOf(fields),
    status,
    party: references.find(({ required }) => required) ?? references.at(0),
    counted: status && countedStatesOf(status),
    onward: onwardTransitionsOf(model),
  };
}

/** How much a firm would want to see it first. */
export function weightOf({ model, amount, date, status, party, onward }: Traits, all: Traits[]): number {
  const isPartyToMoney = all.some((other) => other.amount && other.party?.target?.name === model.name);
  const parts = [
    amount && date && 8,
    onward.length > 0 && 4,
    amount && 2,
    date && 2,
    isPartyToMoney && 2,
    status && 1,
    party && 1,
  ];
  return parts.reduce<number>((sum, part) => sum + (part || 0), 0);
}

/** The fields that tell one row of a short list from the next, beside its name. */
export function factsOf({ model, party, date, amount }: Traits): string[] {
  return [party, date, amount].flatMap((field) => (field && !isIdentity(model, field) ? field.name : []));
}

function dateOf(fields: FieldDescription[]): FieldDescription | undefined {
  const dates = fields.filter(isDate);
  const events = dates.filter((field) => !isAudit(field) && !NO_EVENT.test(noCase(field.name)));
  const created = dates.find(({ stamp, name }) => stamp === 'created' || CREATION.test(noCase(name)));
  return events.find(({ required }) => required) ?? created ?? events.at(0);
}

function countedStatesOf({ choices }: FieldDescription): State[] | undefined {
  if (!choices) return undefined;
  const counted = choices.values.filter((value, index) => {
    const words = noCase(choices.names?.[index] ?? String(value));
    return !UNDOES.test(words) && !NOT_YET.test(words);
  });
  return counted.length > 0 && counted.length < choices.values.length ? counted : undefined;
}

/** Nothing waits to be cancelled, or to go back to a state that it has come through. */
function onwardTransitionsOf({ workflow }: ModelDescription): TransitionDescription[] {
  if (!workflow) return [];
  const reached = [workflow.initial ?? workflow.transitions[0]?.from[0]];
  for (const state of reached)
    for (const { from, to } of workflow.transitions)
      if (from.includes(state) && !reached.includes(to)) reached.push(to);
  return workflow.transitions.filter(
    ({ name, from, to }) =>
      !UNDOES.test(noCase(`${name} ${to}`)) &&
      !/\b(overdue|expire)/.test(noCase(`${name} ${to}`)) &&
      from.some((state) => reached.indexOf(state) < reached.indexOf(to)),
  );
}
