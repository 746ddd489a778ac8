import { PurlinError } from '../../support/errors.js';
import { annotate } from '../decorators.js';
import type { NamingFields } from './checked-names.js';
import { patternProblem } from './number-pattern.js';
import { AGGREGATES, type Aggregate, type FromRecord } from './rule-types.js';

type RollupOptions<Of, Where extends string> = ({ sum: Of } | { min: Of } | { max: Of } | { count: true }) & {
  /** Only the children that have these values count. A list stands for any of its values. */
  where?: Record<Where, unknown>;
};

/**
 * A stored column that every write works out: owned rows first, and then in the order declared.
 * The formula of an owned row gets the record that owns it too.
 *
 * @example
 * \@Decimal(12, 2) \@Computed((invoice: Invoice) => sum(invoice.lines, 'amount')) total!: string;
 */
export function Computed(formula: FromRecord<unknown>): PropertyDecorator {
  return annotate({ derived: 'computed', formula: functionFor('Computed', formula) });
}

/**
 * A stored sum, count, least or most over the records of a list, which each write of one of them keeps current.
 *
 * @example
 * \@Decimal(14, 2) \@Rollup('invoices', { sum: 'total', where: { status: 'approved' } }) owed!: string;
 */
export function Rollup<List extends string, Of extends string = never, Where extends string = never>(
  list: List,
  options: RollupOptions<Of, Where>,
): NamingFields<List | `${List}.${Of | Where}`> {
  const { where = {}, ...rest } = options ?? {};
  const [[aggregate, of] = [], other] = Object.entries<string | true>(rest);
  if (other || !AGGREGATES.includes(aggregate as Aggregate)) {
    throw new PurlinError(
      `@Rollup('${list}') needs exactly one of ${AGGREGATES.join(', ')}, as in { sum: 'total' } or { count: true }.`,
    );
  }
  const rollup = { list, aggregate: aggregate as Aggregate, of: of === true ? undefined : of, where };
  return annotate({ derived: 'rollup', rollup });
}

/** A snapshot of a related record's field, taken when that record is chosen or this field is left blank. */
export function CopiedFrom<Path extends `${string}.${string}`>(path: Path): NamingFields<Path> {
  if (!/^[^.]+\../.test(path))
    throw new PurlinError(`@CopiedFrom('${path}') needs a reference and its field, as in 'product.price'.`);
  return annotate({ copiedFrom: path });
}

/**
 * Gives each record the next number of a series: when it is created, or by the transition `on`.
 * `{0000}` is the counter. `{year}`, `{yy}`, `{month}` and `{day}` are those of the field `date`, or of today.
 */
export function Numbered<DateField extends string = never>(
  pattern: string,
  { on, date }: { on?: string; date?: DateField } = {},
): NamingFields<DateField> {
  const problem = patternProblem(pattern);
  if (problem) throw new PurlinError(`@Numbered('${pattern}') ${problem}`);
  return annotate({ derived: 'number', numbering: { pattern, on, date } });
}

/** The field is shown, and with `required` must be filled in, only while the condition holds. Otherwise it is stored as NULL. */
export function OnlyWhen(
  condition: FromRecord<unknown>,
  { required = false }: { required?: boolean } = {},
): PropertyDecorator {
  return annotate({ onlyWhen: { holds: functionFor('OnlyWhen', condition), required } });
}

/** Narrows what a reference offers and accepts. The function gives conditions as a repository's scope does. */
export function ChoicesWhere(conditions: FromRecord<object | undefined>): PropertyDecorator {
  return annotate({ choicesWhere: functionFor('ChoicesWhere', conditions) });
}

/** When, on a `Date`; who, on an account or a text. The event is `'created'`, `'updated'`, or the name of a transition. */
export function Stamp(event: 'created' | 'updated' | (string & {})): PropertyDecorator {
  return annotate({ derived: 'stamp', stamp: event });
}

function functionFor<T>(decorator: string, given: T): T {
  if (typeof given === 'function') return given;
  throw new PurlinError(`@${decorator} needs a function of the record, as in (invoice: Invoice) => ...`);
}
