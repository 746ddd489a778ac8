import type { OnDelete } from '../schema/definitions.js';
import {
  blankTable,
  withWhatTheyUse,
  type Catalog,
  type DbColumn,
  type DbTable,
  type DbView,
} from '../introspection/catalog.js';
import type { Reader } from '../introspection/introspection.js';

const ON_DELETE: Record<string, OnDelete | undefined> = { c: 'cascade', n: 'set null' };

/** SQL for the names of a table's columns, given their numbers. */
const namesSql = (table: string, numbers: string): string =>
  `ARRAY(SELECT attname::text FROM unnest(${numbers}) WITH ORDINALITY AS part (number, place)
   JOIN pg_attribute ON attrelid = ${table} AND attnum = part.number ORDER BY part.place)`;

interface Listed {
  id: number;
  name: string;
  schema: string;
  isOwn: boolean;
  isView: boolean;
  isReadable: boolean;
}

/** Reads the first schema of the connection's `search_path`. */
export async function readCatalog(db: Reader): Promise<Catalog> {
  const listed = await db.query<Listed>(
    `SELECT c.oid AS id, relname AS name, nspname AS schema, nspname = current_schema() AS "isOwn",
       relkind IN ('v', 'm') AS "isView", has_table_privilege(c.oid, 'SELECT') AND relispopulated AS "isReadable"
     FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = relnamespace
     WHERE relkind IN ('r', 'p', 'f', 'v', 'm') AND NOT relispartition AND nspname !~ '^(pg_|information_schema$)'
       AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = c.oid AND classid = 'pg_class'::regclass AND deptype = 'e')
     ORDER BY relname`,
  );
  const tables: DbTable[] = [];
  const unread: string[] = [];
  for (const entry of listed) {
    if (!entry.isOwn) unread.push(`${entry.schema}.${entry.name}: in another schema`);
    else if (!entry.isReadable) unread.push(`${entry.name}: this user cannot select from it`);
    else tables.push(await readTable(db, entry));
  }
  return { tables: withWhatTheyUse(tables, tables), unread };
}

async function readTable(db: Reader, { id, name, isView }: Listed): Promise<DbTable> {
  const table = { ...blankTable(name), columns: await readColumns(db, id) };
  if (isView) return { ...table, view: await readView(db, id) };
  await addConstraints(db, id, table);
  await addIndexes(db, id, table);
  const triggers = await db.query<{ name: string }>(
    'SELECT tgname AS name FROM pg_trigger WHERE tgrelid = $1 AND NOT tgisinternal ORDER BY 1',
    id,
  );
  table.extras.push(...triggers.map((trigger) => `the trigger ${trigger.name}`));
  return table;
}

async function readColumns(db: Reader, id: number): Promise<DbColumn[]> {
  type Row = Required<Omit<DbColumn, 'filled'>> & { isComputed: boolean; isCounter: boolean };
  const rows = await db.query<Row>(
    `SELECT attname AS name, NOT (attnotnull OR typnotnull) AS nullable,
       CASE typtype WHEN 'd' THEN format_type(typbasetype, typtypmod) ELSE format_type(atttypid, atttypmod) END AS declared,
       COALESCE(pg_get_expr(adbin, adrelid), '') AS fallback, attgenerated <> '' AS "isComputed",
       attidentity <> '' AS "isCounter",
       ARRAY(SELECT enumlabel::text FROM pg_enum WHERE enumtypid IN (atttypid, typbasetype) ORDER BY enumsortorder) AS choices
     FROM pg_attribute JOIN pg_type ON pg_type.oid = atttypid LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
     WHERE attrelid = $1 AND attnum > 0 AND NOT attisdropped ORDER BY attnum`,
    id,
  );
  return rows.map(({ isComputed, isCounter, fallback, choices, ...column }) => {
    const counts = isCounter || fallback.startsWith('nextval(');
    const filled = isComputed ? 'computed' : counts ? 'counter' : undefined;
    return {
      ...column,
      filled,
      fallback: (!filled && fallback) || undefined,
      choices: choices.length > 0 ? choices : undefined,
    };
  });
}

async function addConstraints(db: Reader, id: number, table: DbTable): Promise<void> {
  type Row = Record<'kind' | 'target' | 'onDelete' | 'condition', string> &
    Record<'columns' | 'targets', string[]>;
  const rows = await db.query<Row>(
    `SELECT contype AS kind, ${namesSql('conrelid', 'conkey')} AS columns, ${namesSql('confrelid', 'confkey')} AS targets,
       (SELECT CASE WHEN pg_table_is_visible(oid) THEN relname::text ELSE oid::regclass::text END
        FROM pg_class WHERE oid = confrelid) AS target,
       confdeltype AS "onDelete", pg_get_expr(conbin, conrelid) AS condition
     FROM pg_constraint WHERE conrelid = $1 AND conparentid = 0 ORDER BY conkey, conname`,
    id,
  );
  for (const { kind, columns, target, targets, onDelete, condition } of rows) {
    if (kind === 'p') table.key = columns;
    if (kind === 'c') table.checks.push(condition);
    if (kind === 'f') {
      const references = { table: target, columns: targets };
      table.foreignKeys.push({ columns, references, onDelete: ON_DELETE[onDelete] });
    }
  }
}

async function addIndexes(db: Reader, id: number, table: DbTable): Promise<void> {
  const rows = await db.query<{ name: string; isUnique: boolean; isPlain: boolean; columns: string[] }>(
    `SELECT relname AS name, indisunique AS "isUnique", ${namesSql('indrelid', '(indkey::int2[])[0:indnkeyatts - 1]')} AS columns,
       indpred IS NULL AND indexprs IS NULL AND NOT indisexclusion AND amname = 'btree' AS "isPlain"
     FROM pg_index JOIN pg_class ON pg_class.oid = indexrelid JOIN pg_am ON pg_am.oid = relam
     WHERE indrelid = $1 AND NOT indisprimary ORDER BY relname`,
    id,
  );
  for (const { name, isUnique, isPlain, columns } of rows) {
    if (isPlain) table[isUnique ? 'unique' : 'indexes'].push(columns);
    else table.extras.push(`the index ${name}`);
  }
}

async function readView(db: Reader, id: number): Promise<DbView> {
  const [{ select }] = await db.query<{ select: string }>(
    'SELECT pg_get_viewdef($1::oid, true) AS select',
    id,
  );
  // PostgreSQL records no dependency on what it has built in, so one that is no table is a type or a function.
  const needs = await db.query<{ name: string | null }>(
    `SELECT DISTINCT relname AS name FROM pg_rewrite JOIN pg_depend ON classid = 'pg_rewrite'::regclass AND objid = pg_rewrite.oid
     LEFT JOIN pg_class ON refclassid = 'pg_class'::regclass AND pg_class.oid = refobjid
       AND relnamespace = quote_ident(current_schema())::regnamespace
     WHERE ev_class = $1 AND refobjid <> $1`,
    id,
  );
  const uses = needs.flatMap(({ name }) => name ?? []);
  return { select: uses.length === needs.length ? select.trim().replace(/;$/, '') : undefined, uses };
}
