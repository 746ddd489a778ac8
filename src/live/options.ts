export interface LiveOptions {
  /** How often an open page is looked at although no write was heard of. Default: 60. */
  lookSeconds?: number;
  /** How many streams one user may have open on one instance, and as many sockets. Default: 20. */
  connectionsPerUser?: number;
}
