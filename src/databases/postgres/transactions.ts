import type { Client, QueryResult } from 'pg';
import type { TransactionControl } from '../transactions/control.js';
import { failureOf } from './failures.js';

/** After a crash or a failover, a transaction's number may be given out again. So an id also names the server's run. */
const SERVER_RUN = 'extract(epoch FROM pg_postmaster_start_time())::text';
/** For a number that the server has not reached. */
const INVALID_PARAMETER = '22023';

export const transactions: TransactionControl = {
  failureBlocks: true,
  async stateAfter(error) {
    if (failureOf(error)?.kind === 'lost') return 'ended';
    // Only the server's own errors have a severity.
    return 'severity' in Object(error) ? 'blocked' : 'open';
  },

  ids: {
    async begin(connection) {
      const sql = `START TRANSACTION; SELECT txid_current() || '@' || ${SERVER_RUN} AS id`;
      const results = (await (connection as Client).query(sql)) as unknown as QueryResult<{ id: string }>[];
      return results[1].rows[0].id;
    },
    async current(connection) {
      const sql = `SELECT txid_current_if_assigned() || '@' || ${SERVER_RUN} AS id`;
      return (await (connection as Client).query<{ id: string | null }>(sql)).rows[0].id ?? undefined;
    },
    async outcomeOf(connection, id) {
      const [number, run] = id.split('@');
      try {
        const sql = `SELECT txid_status($1) AS status, ${SERVER_RUN} AS run`;
        const [now] = (await (connection as Client).query<{ status?: string; run: string }>(sql, [number]))
          .rows;
        if (now.run !== run || !now.status) return now.status === 'aborted' ? 'rolled back' : 'unknown';
        return ({ committed: 'committed', aborted: 'rolled back' } as const)[now.status];
      } catch (error) {
        if ((error as { code?: string }).code === INVALID_PARAMETER) return 'unknown';
        throw error;
      }
    },
  },

  mark: {
    set: "SELECT set_config('purlin.probe', 'set', true)",
    find: "SELECT 1 WHERE current_setting('purlin.probe', true) = 'set'",
  },
};
