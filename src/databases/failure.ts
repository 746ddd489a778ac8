/** Why a statement failed, in terms that hold for every database. */
export type Failure =
  /** A write broke a constraint, a trigger refused it, or a column cannot hold its value. */
  | { kind: 'refused' }
  /** A text is no value of its column's type, such as `inet` or `time`. */
  | { kind: 'unreadable' };
