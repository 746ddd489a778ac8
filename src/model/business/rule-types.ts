/** The second parameter is for an owned row: the record that owns it. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the decorator cannot infer the class that it is on
export type FromRecord<Result> = (record: any, owner: any) => Result;

export const AGGREGATES = ['sum', 'count', 'min', 'max'] as const;
export type Aggregate = (typeof AGGREGATES)[number];

/** What gives a field its value, where no client may. */
export type Derivation = 'computed' | 'rollup' | 'number' | 'stamp' | 'state' | 'archive';

export interface RollupRule {
  list: string;
  aggregate: Aggregate;
  /** The children's field. A count has none. */
  of?: string;
  where: Record<string, unknown>;
}

export function isExtreme({ aggregate }: RollupRule): boolean {
  return aggregate === 'min' || aggregate === 'max';
}

export interface NumberingRule {
  pattern: string;
  on?: string;
  date?: string;
}

/** The business rules that a property declares. */
export interface FieldRules {
  derived?: Derivation;
  formula?: FromRecord<unknown>;
  rollup?: RollupRule;
  numbering?: NumberingRule;
  /** `created`, `updated`, or the name of a transition. */
  stamp?: string;
  copiedFrom?: string;
  onlyWhen?: { holds: FromRecord<unknown>; required: boolean };
  choicesWhere?: FromRecord<object | undefined>;
}

/** It may change with a write to another record, so it is in no version and makes no form stale. */
export function followsOthers({ derived }: FieldRules): boolean {
  return derived === 'rollup' || derived === 'computed';
}
