// An ESLint rule: code outside src/databases/ asks the contract, and names no database or driver. Comments may.
import { resolve, sep } from 'node:path';

const home = resolve(import.meta.dirname, '../src/databases') + sep;

const LONG_NAME = /sqlite|postgres|mysql|mariadb/i;
/** `pg` only as a word of its own, as in `pg_dump`, `pgClient` or `isPg`, and not in `jpg` or `upgrade`. */
const SHORT_NAME = /(?<![A-Za-z])pg(?![a-z])|Pg(?![a-z])|(?<![A-Z])PG/;

export const noDatabaseNames = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    if (context.filename.startsWith(home)) return {};
    return {
      // Tokens are all of the code but its comments: names, strings, templates, patterns and import paths.
      Program({ tokens }) {
        for (const { value, loc } of tokens) {
          const [name] = LONG_NAME.exec(value) ?? SHORT_NAME.exec(value) ?? [];
          if (!name) continue;
          context.report({
            loc,
            message: `"${name}" names a database. Add what differs to the contract in src/databases/database.ts, and ask that.`,
          });
        }
      },
    };
  },
};
