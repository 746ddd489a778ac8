import { PurlinError } from '../../src/support/errors.js';
import type { Catalog, DbTable } from '../../src/databases/introspection/catalog.js';
import type { Findings } from './findings.js';
import { isJoinTable } from './links.js';

/** Where Purlin and other tools keep their own books. */
const BOOKKEEPING =
  /^(purlin_.*|(schema_|knex_|django_|_prisma_|_+)?migrations(_lock)?|typeorm_metadata|ar_internal_metadata|__EFMigrationsHistory|flyway_schema_history|alembic_version|SequelizeMeta)$/;

export interface TableChoice {
  /** Names, in which `*` stands for anything. Default: all. */
  tables?: string[];
  except?: string[];
}

/** The tables and views that were asked for, with the join tables between them and `known` ones. */
export function chooseTables(
  catalog: Catalog,
  choice: TableChoice,
  known: string[],
  findings: Findings,
): DbTable[] {
  const all = catalog.tables.filter(({ name }) => !name.startsWith('purlin_'));
  const excepted = matching(all, '--except', choice.except ?? []);
  const asked = choice.tables ? matching(all, '--tables', choice.tables) : all;
  const links = (table: DbTable): boolean => {
    const sides = table.foreignKeys.map(({ references }) => references.table);
    const isAsked = (side: string): boolean => asked.some(({ name }) => name === side);
    return (
      isJoinTable(table, all) &&
      sides.some(isAsked) &&
      sides.every((side) => isAsked(side) || known.includes(side))
    );
  };
  if (!choice.tables) findings.leftOut.push(...catalog.unread);

  return all
    .filter((table) => (asked.includes(table) || links(table)) && !excepted.includes(table))
    .filter((table) => {
      const reason = reasonAgainst(table, choice);
      if (reason) findings.leftOut.push(`${table.name}: ${reason}`);
      return !reason;
    });
}

function reasonAgainst({ name }: DbTable, { tables }: TableChoice): string | undefined {
  if (name.includes('.')) return 'TypeORM takes the dot in its name for a schema';
  return BOOKKEEPING.test(name) && !tables
    ? "a migration tool's own table. To map it, name it in --tables"
    : undefined;
}

function matching(all: DbTable[], flag: string, patterns: string[]): DbTable[] {
  const single = patterns.flatMap((given) =>
    all.some(({ name }) => name === given) ? given : given.split(','),
  );
  return single.flatMap((pattern) => {
    const parts = pattern.trim().split('*');
    const matcher = new RegExp(`^${parts.map((part) => part.replace(/\W/g, '\\$&')).join('.*')}$`, 'i');
    const found = all.filter(({ name }) => matcher.test(name));
    if (found.length > 0) return found;
    const names = all.map(({ name }) => name).join(', ');
    throw new PurlinError(`${flag}: the database has no table or view "${pattern}". It has: ${names}.`);
  });
}
