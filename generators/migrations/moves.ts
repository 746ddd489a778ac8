import { keyOf, tableOf, type Table } from '../../src/databases/schema/table.js';
import type { ColumnDefinition, ColumnShape } from '../../src/migrations/schema.js';
import {
  sidesBetween,
  sidesOfJoin,
  stepFromJoinTable,
  stepToJoinTable,
  targetOf,
  type Side,
} from './join-tables.js';
import { Origins, type Place } from './origins.js';
import { shapeIn, type RecordingSchema } from './recording-schema.js';
import { call, type Step } from './steps.js';

const SPARE_COLUMN = 'purlin_spare';

/** Gives rows and values the place that the models now have for them, in `schema` and as steps. */
export class Moves {
  readonly steps: Step[] = [];
  readonly origins = new Origins();
  /** The tables that are gone, as their links are in a column now. */
  readonly emptied: string[] = [];

  constructor(
    private readonly schema: RecordingSchema,
    private readonly wanted: Map<string, Table>,
  ) {}

  /** Whether `from` is the links of a many-to-many and `to` a reference between the same tables, or the reverse. */
  areSameLinks(from: Place, to: Place): boolean {
    const old = this.schema.table(from.table);
    const next = this.wanted.get(to.table) ?? tableOf({});
    const [join, table, { table: name, column = '' }] = from.column ? [next, old, from] : [old, next, to];
    const isKey = table.columns.get(column)?.primary;
    return (
      !isKey &&
      this.schema.tables.has(name) &&
      sidesBetween(join, name, targetOf(table, column)) !== undefined
    );
  }

  /** `isFlipped`: the other side of a model's links to itself is now the one that is edited. */
  async move(from: Place, to: Place, isFlipped = false): Promise<void> {
    this.origins.add(from, to);
    if (from.column !== undefined && to.column !== undefined)
      return this.renameColumn(to.table, from.column, to.column);
    if (from.column !== undefined) return this.toJoinTable(from.table, from.column, to.table, isFlipped);
    if (to.column !== undefined) return this.fromJoinTable(from.table, to.table, to.column, isFlipped);
    await this.schema.renameTable(from.table, to.table);
    const [up, down] = [call('renameTable', from.table, to.table), call('renameTable', to.table, from.table)];
    this.steps.push({
      title: `rename ${from.table} to ${to.table}`,
      subjects: [to.table],
      up: [up],
      down: [down],
    });
  }

  /** The columns of a join table are named after its models, and follow them. */
  async alignJoinTable(name: string, isFlipped = false): Promise<void> {
    const table = this.schema.table(name);
    const [old, next] = [sidesOfJoin(table), sidesOfJoin(this.wanted.get(name) ?? tableOf({}))];
    if (!old || !next) return;
    const hasNames = next.every(({ column }) => table.columns.has(column));
    if (hasNames && this.origins.of(name).table === name) return;
    const [first, second] = flipped(sidesBetween(table, next[0].target, next[1].target) ?? old, isFlipped);
    const renames = [
      [first.column, next[0].column],
      [second.column, next[1].column],
    ].filter(([from, to]) => from !== to);
    if (renames.length === 2 && renames[0][1] === renames[1][0]) {
      renames.reverse();
      if (renames[0][1] === renames[1][0]) {
        renames.push([SPARE_COLUMN, renames[0][1]]);
        renames[0][1] = SPARE_COLUMN;
      }
    }
    for (const [from, to] of renames) await this.renameColumn(name, from, to);
  }

  private async renameColumn(table: string, from: string, to: string): Promise<void> {
    await this.schema.renameColumn(table, from, to);
    const [up, down] = [call('renameColumn', table, from, to), call('renameColumn', table, to, from)];
    this.steps.push({
      title: `rename ${from} to ${to} in ${table}`,
      subjects: [table],
      up: [up],
      down: [down],
    });
  }

  private async toJoinTable(
    tableName: string,
    column: string,
    name: string,
    isFlipped: boolean,
  ): Promise<void> {
    const table = this.schema.table(tableName);
    const wanted = this.wanted.get(name) as Table;
    const [near, far] = flipped(
      sidesBetween(wanted, tableName, targetOf(table, column)) as [Side, Side],
      isFlipped,
    );
    const columns = Object.fromEntries(
      (sidesOfJoin(wanted) ?? []).map(({ column: side, target }) => [
        side,
        { ...this.referenceTo(target), primary: true, onDelete: 'cascade' as const },
      ]),
    );
    const names = { table: name, column: near.column, targetColumn: far.column };
    this.steps.push(stepToJoinTable({ tableName, table, column, names, join: tableOf(columns) }));
    await this.schema.createTable(name, columns);
    await this.schema.dropColumn(tableName, column);
  }

  private async fromJoinTable(
    name: string,
    tableName: string,
    column: string,
    isFlipped: boolean,
  ): Promise<void> {
    const join = this.schema.table(name);
    const target = targetOf(this.wanted.get(tableName) as Table, column) as string;
    const [near, far] = flipped(sidesBetween(join, tableName, target) as [Side, Side], isFlipped);
    // A later step makes it required, once it is filled.
    await this.schema.addColumn(tableName, column, { ...this.referenceTo(target), nullable: true });
    const names = { table: name, column: near.column, targetColumn: far.column };
    this.steps.push(
      stepFromJoinTable({ tableName, table: this.schema.table(tableName), column, names, join }),
    );
    await this.schema.dropTable(name);
    this.emptied.push(name);
  }

  /** To a table's key as it is now. If that changes too, later steps see to it. */
  private referenceTo(name: string): ColumnDefinition {
    const table = this.schema.table(name);
    const [column] = keyOf(table);
    const { type, length } = shapeIn(table.columns.get(column) as ColumnShape);
    return { type, length, references: { table: name, column } };
  }
}

function flipped([one, other]: [Side, Side], isFlipped: boolean): [Side, Side] {
  return isFlipped && one.target === other.target ? [other, one] : [one, other];
}
