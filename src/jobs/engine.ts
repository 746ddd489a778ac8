/** Gets the jobs that are due from the table to a runner, in this process or another. */
export interface Engine {
  /** Sets some of the due jobs going. Gives the milliseconds after which to ask again, if more are waiting. */
  dispatch(): Promise<number | undefined>;
  /** Makes jobs wait again that a dead worker or an emptied Redis has dropped. */
  recover(): Promise<void>;
  /** Takes no more jobs. Those that are running go on. */
  pause(): Promise<void>;
  close(): Promise<void>;
}
