/** Why a statement failed, in terms that hold for every database. */
export type Failure =
  /** A write broke a constraint, a trigger refused it, or a column cannot hold its value. */
  | Refusal
  /** A text is no value of its column's type, such as `inet` or `time`. */
  | { kind: 'unreadable' };

/** `value` is one that its column cannot hold. `check` stands for any rule of the schema's own, a trigger's too. */
export type BrokenRule = 'unique' | 'required' | 'reference' | 'value' | 'index size' | 'check';

export interface Refusal {
  kind: 'refused';
  rule: BrokenRule;
  table?: string;
  /** Of the constraint. */
  name?: string;
  /** A text in which the columns at fault are named, and no value. */
  about?: string;
}
