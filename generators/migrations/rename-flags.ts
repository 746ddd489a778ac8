import { snakeCase } from 'change-case';
import type { Table } from '../../src/databases/schema/table.js';
import { PurlinError } from '../../src/support/errors.js';
import { sidesOfJoin } from './join-tables.js';
import type { Moves } from './moves.js';
import { findName, findPlace, sidesOf } from './names.js';
import type { Place } from './origins.js';
import type { PlanOptions } from './plan-options.js';
import type { RecordingSchema } from './recording-schema.js';

type Flag = [from: string, to: string];

/** Reads each `--rename`. Either side is a table, a column, a many-to-many or a whole embedded value. */
export class RenameFlags {
  private readonly flags: Flag[];

  constructor(
    private readonly schema: RecordingSchema,
    private readonly wanted: Map<string, Table>,
    private readonly moves: Moves,
    private readonly options: PlanOptions,
  ) {
    this.flags = (options.rename ?? []).map((text) => sidesOf('--rename', text, 'products.name=title'));
  }

  /** Takes the flags that rename a whole table. The others wait until all tables have their new names. */
  async renameTables(): Promise<void> {
    for (const flag of [...this.flags]) {
      const [given, givenTo] = flag;
      if (given.includes('.') && !this.schema.tables.has(given)) continue;
      const to = findName(givenTo, this.wanted.keys());
      if (to === undefined && findPlace(givenTo, [...this.wanted.keys()])) continue;
      this.flags.splice(this.flags.indexOf(flag), 1);
      const from = findName(given, this.schema.tables.keys());
      if (isDue(flag, 'table', from, to, this.schema.tables))
        await this.moves.move({ table: from }, { table: to! });
    }
  }

  async renameTheRest(): Promise<void> {
    for (const flag of this.flags) await this.rename(flag);
  }

  private async rename(flag: Flag): Promise<void> {
    const [given, givenTo] = flag;
    const tables = [...this.wanted.keys()];
    const place = findPlace(given, [...tables, ...this.moves.origins.renamedTables]);
    const isTable = !given.includes('.') || this.schema.tables.has(given);
    if (!place && !isTable) throw refusal(flag, 'no model has such a table.');
    const table = place && this.moves.origins.nameOf(place.table);
    const other = findPlace(givenTo, tables);
    const to =
      (table && this.newPlace(table, other?.table === table ? other.column : givenTo)) ||
      (other && this.newPlace(other.table, other.column));
    const from = place && table ? this.oldPlace(table, place.column) : this.oldTable(given);
    if (place && table && !from && !to) {
      const members = this.membersOf(table, place.column, givenTo);
      for (const [old, column] of members) {
        if (!this.schema.table(table).columns.has(column))
          await this.moves.move({ table, column: old }, { table, column });
      }
      if (members.length > 0) return;
    }

    const kind = to && to.column === undefined ? 'table' : 'column';
    const existing = kind === 'table' ? this.schema.tables : this.schema.table(to?.table ?? '').columns;
    if (!isDue(flag, kind, from && (from.column ?? from.table), to && (to.column ?? to.table), existing))
      return;
    const [old, next] = [from, to] as Place[];
    if (old.column && next.column && old.table !== next.table)
      throw refusal(flag, 'a column cannot move to another table. Write a migration that copies its values.');
    if (!old.column !== !next.column && !this.moves.areSameLinks(old, next))
      throw refusal(flag, 'these are not a reference and a many-to-many between the same two models.');
    await this.moves.move(old, next);
  }

  private oldTable(given: string): Place | undefined {
    const table = findName(given, this.schema.tables.keys());
    return table === undefined ? undefined : { table };
  }

  private oldPlace(table: string, given: string): Place | undefined {
    const { columns } = this.schema.table(table);
    if (columns.has(given)) return { table, column: given };
    const entities = this.options.planned?.earlierEntitiesOf(this.moves.origins.of(table).table) ?? [];
    const join = entities.map(({ relations }) => relations.get(given)?.table).find(Boolean);
    if (join !== undefined && this.schema.tables.has(join)) return { table: join };
    const column = findName(given, columns.keys());
    if (column !== undefined) return { table, column };
    const named = [...this.schema.tables].find(
      ([name, each]) => sidesOfJoin(each)?.[0].target === table && name.endsWith(`_${snakeCase(given)}`),
    );
    return named && { table: named[0] };
  }

  private newPlace(table: string, given: string): Place | undefined {
    const field = this.options.planned?.modelOf(table)?.fields.find(({ name }) => name === given);
    if (field?.joinTable) return { table: field.joinTable.table };
    const column = findName(given, this.wanted.get(table)?.columns.keys() ?? []);
    if (column !== undefined) return { table, column };
    const join = this.wanted.get(given);
    return join && sidesOfJoin(join) ? { table: given } : undefined;
  }

  /** The old and the new column of each member that an embedded value keeps. */
  private membersOf(table: string, given: string, givenTo: string): Flag[] {
    const [before, after] = [given, givenTo].map((name) => `${snakeCase(name)}_`);
    const { columns } = this.schema.table(table);
    return [...(this.wanted.get(table)?.columns.keys() ?? [])]
      .filter((column) => column.startsWith(after))
      .map((column): Flag => [before + column.slice(after.length), column])
      .filter((names) => names.some((name) => columns.has(name)));
  }
}

/** False for a rename that an earlier migration made, so that a command can be run twice. */
function isDue(
  flag: Flag,
  kind: string,
  from: string | undefined,
  to: string | undefined,
  existing: Map<string, unknown>,
): from is string {
  if (to === undefined)
    throw refusal(flag, `no model has a ${kind} with the new name. Rename it in the model first.`);
  if (existing.has(to)) {
    if (from === undefined || from === to) return false;
    throw refusal(flag, `there is a ${kind} ${to} already.`);
  }
  if (from === undefined) throw refusal(flag, `the migrations so far make no ${kind} with the old name.`);
  return true;
}

function refusal([from, to]: Flag, problem: string): Error {
  return new PurlinError(`--rename ${from}=${to}: ${problem}`);
}
