import type { Table } from '../../src/databases/schema/table.js';
import { sidesBetween, sidesOfJoin, targetOf } from './join-tables.js';
import type { Moves } from './moves.js';
import { findName } from './names.js';
import type { Place } from './origins.js';
import type { PlanOptions } from './plan-options.js';
import { leafAt } from './planned-models.js';
import type { RecordingSchema } from './recording-schema.js';
import type { Refusals, Way } from './refusals.js';
import { RenameFlags } from './rename-flags.js';

/**
 * Works out what was renamed: from the flags, from what leaves no doubt, and by asking.
 * A table that may have been renamed, and of which nothing is said, is refused.
 */
export class Renames {
  constructor(
    private readonly schema: RecordingSchema,
    private readonly wanted: Map<string, Table>,
    private readonly moves: Moves,
    private readonly refusals: Refusals,
    private readonly options: PlanOptions,
  ) {}

  async find(): Promise<void> {
    const flags = new RenameFlags(this.schema, this.wanted, this.moves, this.options);
    await flags.renameTables();
    for (const name of this.unusedTables().filter((each) => !this.isJoin(each))) await this.findTable(name);
    // Until the tables are known, all that refers to them would look changed too.
    this.refusals.throwIfAny();
    await flags.renameTheRest();
    for (const name of this.wanted.keys()) await this.findOwner(name);
    for (const name of this.wanted.keys()) if (!this.options.adopt) await this.alignJoinTable(name);
    for (const name of this.unusedTables().filter((each) => this.isJoin(each))) await this.findLinks(name);
    for (const table of this.wanted.keys()) {
      for (const column of this.goneFrom(table))
        await this.askAbout({ table, column }, this.placesFor(table, column));
    }
  }

  /** How to say that a column which no model has was renamed. */
  waysFor(table: string, column: string): Way[] {
    const ways = this.placesFor(table, column).map((to) => wayTo({ table, column }, to));
    const whole = this.embeddedRename(table, column);
    return whole
      ? [[`If all of ${whole[0]} was renamed`, '--rename', `${table}.${whole.join('=')}`], ...ways]
      : ways;
  }

  private unusedTables(): string[] {
    const { planned, complete, adopt, dropTable = [] } = this.options;
    if (adopt || !(planned || complete)) return [];
    const said = [
      ...dropTable.map((name) => findName(name, this.schema.tables.keys())),
      ...this.schema.notes.leftAlone,
    ];
    return [...this.schema.tables]
      .filter(
        ([name, table]) => !this.wanted.has(name) && !this.schema.kept.has(table) && !said.includes(name),
      )
      .map(([name]) => name)
      .filter((name) => !planned?.isOthers(name));
  }

  private newTables(): [string, Table][] {
    return [...this.wanted].filter(([name]) => !this.schema.tables.has(name));
  }

  private isJoin(name: string): boolean {
    const hadModel = this.options.planned?.earlierEntitiesOf(name).length;
    return !hadModel && sidesOfJoin(this.schema.table(name)) !== undefined;
  }

  private async findTable(from: string): Promise<void> {
    const { planned } = this.options;
    const table = this.schema.table(from);
    const model = planned?.earlierEntitiesOf(from)[0]?.modelName;
    const fresh = this.newTables().filter(([name]) => !planned?.listOf(name));
    const namesakes = fresh.filter(([name]) => model !== undefined && planned?.modelOf(name)?.name === model);
    // A model whose class is still there was not renamed, though it may have moved to another area.
    const isGone = model !== undefined && !planned?.hasClass(model);
    const likely =
      model === undefined
        ? fresh.filter(([, other]) => likeness(table, other) >= 0.5)
        : isGone
          ? fresh
          : namesakes;
    const places = likely
      .toSorted(([, one], [, other]) => likeness(table, other) - likeness(table, one))
      .map(([name]) => ({ table: name }));
    await this.askOrRefuse(from, places, 'rows');
  }

  private async findLinks(from: string): Promise<void> {
    const join = this.schema.table(from);
    const joins = this.newTables().flatMap(([table, other]) => {
      const [one, two] = sidesOfJoin(other) ?? [];
      return one && two && sidesBetween(join, one.target, two.target) ? { table } : [];
    });
    const references = [...this.wanted.keys()]
      .flatMap((table) => this.addedTo(table).map((column) => ({ table, column })))
      .filter((to) => this.moves.areSameLinks({ table: from }, to));
    const same = joins.find(({ table }) => this.earlierListOf(table) === from);
    if (same) await this.move({ table: from }, same);
    else await this.askOrRefuse(from, [...joins, ...references], 'links');
  }

  /** The join table that a many-to-many of this name had, from either side. */
  private earlierListOf(join: string): string | undefined {
    const { planned } = this.options;
    const { model, field } = planned?.listOf(join) ?? {};
    if (!planned || !model || !field?.target) return undefined;
    const relationOf = (table: string, name = '') =>
      planned
        .earlierEntitiesOf(this.moves.origins.of(table).table)
        .map(({ relations }) => relations.get(name))
        .find(Boolean);
    const own = relationOf(model.tableName, field.name);
    return own?.method === 'referrers' ? relationOf(field.target.tableName, own.inverse)?.table : own?.table;
  }

  private async alignJoinTable(name: string): Promise<void> {
    const { planned } = this.options;
    if (!planned?.modelOf(name)) await this.moves.alignJoinTable(name, this.isFlipped(name));
  }

  /** Whether the many-to-many in a join table was the far side of a relation before. */
  private isFlipped(join: string): boolean {
    const { planned } = this.options;
    const { model, field } = planned?.listOf(join) ?? {};
    const entities =
      (model && planned?.earlierEntitiesOf(this.moves.origins.of(model.tableName).table)) ?? [];
    return entities.some(({ relations }) => relations.get(field?.name ?? '')?.method === 'referrers');
  }

  /** The column that ties owned rows to their parent is named after it, and follows it. */
  private async findOwner(table: string): Promise<void> {
    const model = this.options.planned?.modelOf(table);
    const column = this.addedTo(table).find((name) => model && leafAt(model, name)?.field.isOwner);
    if (column === undefined) return;
    const parent = targetOf(this.wanted.get(table) as Table, column);
    const [key, ...others] = this.schema
      .table(table)
      .foreignKeys.filter(
        ({ references, onDelete }) => references.table === parent && onDelete === 'cascade',
      );
    if (key && others.length === 0 && this.goneFrom(table).includes(key.columns[0]))
      await this.move({ table, column: key.columns[0] }, { table, column });
  }

  private async askOrRefuse(table: string, places: Place[], contents: string): Promise<void> {
    if (places.length === 0 || (await this.askAbout({ table }, places))) return;
    if (this.options.ask) return void this.schema.notes.leftAlone.push(table);
    const names = places.map(textOf).join(' and ');
    this.refusals.add(
      `No model has the table ${table} any more. Its ${contents} would stay behind, and ${names} would start empty.`,
      [
        ...places.map((to) => wayTo({ table }, to)),
        ['To leave it as it is', '--keep-table', table],
        [`To drop it, with its ${contents}`, '--drop-table', table],
      ],
    );
  }

  private async askAbout(from: Place, places: Place[]): Promise<boolean> {
    for (const to of places) {
      const [subject, name] = from.column
        ? [textOf(from), to.column ?? to.table]
        : [`the table ${from.table}`, textOf(to)];
      const answer = await this.options.ask?.(`Was ${subject} renamed to ${name}? [y/N] `);
      if (!/^y(es)?$/i.test(answer?.trim() ?? '')) continue;
      await this.move(from, to);
      return true;
    }
    return false;
  }

  private async move(from: Place, to: Place): Promise<void> {
    await this.moves.move(from, to);
    if (!from.column && !to.column) await this.alignJoinTable(to.table);
  }

  /** Where a column's values may belong now, the likeliest first. */
  private placesFor(table: string, from: string): Place[] {
    const [old, wanted] = [this.schema.table(table), this.wanted.get(table) as Table];
    const traitsOf = (of: Table, name: string): unknown[] => [
      of.columns.get(name)?.type,
      targetOf(of, name),
      name.split('_').at(-1),
    ];
    const score = (name: string): number =>
      traitsOf(wanted, name).filter((trait, place) => trait === traitsOf(old, from)[place]).length;
    const joins = this.newTables()
      .map(([name]) => ({ table: name }))
      .filter((to) => this.moves.areSameLinks({ table, column: from }, to));
    const columns = this.addedTo(table).toSorted((one, other) => score(other) - score(one));
    return [...joins, ...columns.map((column) => ({ table, column }))];
  }

  /** The old and the new prefix, where several columns have changed in that alone. */
  private embeddedRename(table: string, column: string): [string, string] | undefined {
    const added = this.addedTo(table);
    for (const { index } of column.matchAll(/_/g)) {
      const before = column.slice(0, index);
      const members = this.goneFrom(table).flatMap((name) =>
        name.startsWith(`${before}_`) ? name.slice(index) : [],
      );
      const after = added
        .flatMap((name) => (name.endsWith(members[0]) ? name.slice(0, -members[0].length) : []))
        .find((prefix) => members.every((member) => added.includes(prefix + member)));
      if (members.length > 1 && after) return [before, after];
    }
    return undefined;
  }

  private goneFrom(table: string): string[] {
    return [...this.schema.table(table).columns.keys()].filter(
      (name) => !this.wanted.get(table)?.columns.has(name),
    );
  }

  private addedTo(table: string): string[] {
    const old = this.schema.tables.get(table);
    return [...(this.wanted.get(table)?.columns.keys() ?? [])].filter(
      (name) => old && !old.columns.has(name),
    );
  }
}

function wayTo(from: Place, to: Place): Way {
  const name = from.column && to.column ? to.column : textOf(to);
  const verb = !from.column === !to.column ? 'was renamed to' : 'became';
  return [`If it ${verb} ${name}`, '--rename', `${textOf(from)}=${name}`];
}

function textOf({ table, column }: Place): string {
  return column === undefined ? table : `${table}.${column}`;
}

/** The share of a table's columns that `other` has, not counting a generated key. */
function likeness(one: Table, other: Table): number {
  const names = [...one.columns].filter(([, { generated }]) => !generated).map(([name]) => name);
  return names.length === 0 ? 1 : names.filter((name) => other.columns.has(name)).length / names.length;
}
