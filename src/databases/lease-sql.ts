/** The statements that keep leases as rows of `purlin_locks`, by the database's clock. They take `:name`, `:holder` and `:ms`. */
export interface LeaseSql {
  /** Changes a row unless another holds the name. */
  take: string;
  /** Changes a row unless the claim has been lost. */
  extend: string;
  /** Also clears what dead holders left behind. */
  drop: string;
  /** Makes the database end the current transaction, and no later one, once it has been idle for so long. */
  limitIdling(ms: number): string;
}
