import { keyOf, rulesOf, sameList, type Table } from '../../src/databases/schema/table.js';
import { itemsIn } from '../../src/databases/schema/stored-value.js';
import type { ChangeOptions, ColumnShape } from '../../src/migrations/schema.js';
import { carryChoices } from './carry-choices.js';
import { choicesOf, sameChoices } from './choices.js';
import { ColumnFlags } from './column-flags.js';
import { sidesOfJoin } from './join-tables.js';
import { findName, flagText } from './names.js';
import type { PlanOptions } from './plan-options.js';
import type { RecordingSchema } from './recording-schema.js';
import type { Refusals, Way } from './refusals.js';
import { call, columnCalls, releaseCalls, tableCall, type Step } from './steps.js';
import type { Carry } from './table-changes.js';
import type { TableDefinition } from './table-definition.js';

/** Finds the columns whose values would mean something else, and carries each over, empties it or refuses. */
export class Meanings {
  /** They empty the columns and join tables that start afresh. */
  readonly steps: Step[] = [];
  readonly notes: string[] = [];
  private readonly carries = new Map<string, Map<string, Carry>>();
  private readonly flags: ColumnFlags;

  constructor(
    private readonly schema: RecordingSchema,
    private readonly wanted: Map<string, Table>,
    private readonly definitions: TableDefinition[],
    private readonly refusals: Refusals,
    private readonly options: PlanOptions,
  ) {
    this.flags = new ColumnFlags(wanted, options);
  }

  /** By column. */
  carriesOf(table: string): Map<string, Carry> {
    const carries = this.carries.get(table) ?? new Map<string, Carry>();
    this.carries.set(table, carries);
    return carries;
  }

  /** Adds to the wanted tables those that refer to a key which changes. */
  async find(): Promise<void> {
    for (const [name, table] of this.wanted) {
      if (!this.schema.tables.has(name)) continue;
      this.checkKeyOrder(name, table);
      for (const [column, to] of table.columns) await this.compare(name, column, to);
    }
    for (const [name, table] of [...this.wanted])
      for (const column of keyOf(table)) this.follow(name, column);
  }

  private async compare(table: string, column: string, to: ColumnShape): Promise<void> {
    const from = this.schema.table(table).columns.get(column);
    if (!from || this.flags.has('keepValues', table, column)) return;
    const place = `${table}.${column}`;
    const [old, next] = [this.schema.table(table), this.wanted.get(table)].map(
      (each) => each?.foreignKeys.find(({ columns }) => columns.includes(column))?.references.table,
    );
    if (old && next && old !== next) {
      const problem = `${place} holds keys of ${old}, which would be taken for keys of ${next}.`;
      return this.clearOrRefuse(
        table,
        column,
        problem,
        `If ${next} has the same records under the same keys`,
      );
    }
    if ((from.holds === 'file') !== (to.holds === 'file')) {
      const problem =
        to.holds === 'file'
          ? `${place} holds values that are no files.`
          : `${place} holds files, which cannot become other values.`;
      return this.clearOrRefuse(table, column, problem, 'If a migration of yours has seen to the rows');
    }
    const carry = this.carryOf(table, column, from, to);
    if (carry) this.carriesOf(table).set(column, carry);
    else if (to.choices && this.schema.recalled.has(from)) await this.noteStrays(table, column, to);
  }

  /** Choices that were changed before anything recorded them show only in the rows. */
  private async noteStrays(table: string, column: string, shape: ColumnShape): Promise<void> {
    const stored = (await this.options.valuesIn?.(table, column)) ?? [];
    const items = stored.flatMap((text) => (shape.type === 'list' && itemsIn(text)?.map(String)) || text);
    const choices = choicesOf(shape).map(({ value }) => String(value));
    for (const stray of new Set(items.filter((item) => !choices.includes(item)))) {
      const flag = flagText('--replace', `${table}.${column}.${stray}=CHOICE`);
      this.notes.push(
        `${table}.${column} holds ${JSON.stringify(stray)}, which is none of its choices. To carry it over, run: purlin migrate make ${flag}`,
      );
    }
  }

  private carryOf(table: string, column: string, from: ColumnShape, to: ColumnShape): Carry | undefined {
    const place = `${table}.${column}`;
    const isAgreed = this.flags.has('convert', table, column);
    if (!sameChoices(from.choices, to.choices) || (to.choices && this.flags.has('replace', table, column))) {
      const isMember = this.definitions.find(({ name }) => name === table)?.requiredMembers?.[column];
      const mayBeEmpty = to.type === 'list' || Boolean(to.nullable && !isMember);
      const carry = carryChoices({ table, column, from, to, mayBeEmpty }, this.flags, this.refusals);
      const isGuess = this.schema.recalled.get(from) === 'guessed';
      if (isGuess && carry.up.replace && !isAgreed && !this.flags.has('replace', table, column)) {
        this.refusals.add(
          `In the last commit or build, the choices of ${place} were ${JSON.stringify(from.choices)}.`,
          [
            ['If the rows hold those', '--convert', place],
            ['If they hold the present ones', '--keep-values', place],
          ],
        );
      }
      if (to.choices && !from.choices)
        this.notes.push(
          `The migration fails if ${place} holds a value that is no choice. To find out, run: purlin migrate --rehearse`,
        );
      return carry;
    }
    if (from.type === 'text' && to.type === 'text' && from.holds !== to.holds) {
      const directions: ChangeOptions[] = [{ convert: 'text to html' }, { convert: 'html to text' }];
      const [up, down] = to.holds === 'html' ? directions : directions.reverse();
      if (isAgreed) return { up, down, downComment: from.holds && 'The formatting does not come back.' };
      const [problem, converting, keeping] =
        to.holds === 'html'
          ? [
              'holds plain text, which would be read as markup',
              'To escape it, so that it reads the same',
              'If it is markup already',
            ]
          : [
              'holds markup, whose tags would be shown',
              'To keep its words, and lose the formatting',
              'To keep the tags',
            ];
      this.refusals.add(`${place} ${problem}.`, [
        [converting, '--convert', place],
        [keeping, '--keep-values', place],
      ]);
    }
    if (!sameList([from.type, to.type].sort(), ['date', 'datetime'])) return undefined;
    const timeZone = this.options.timeZone?.() ?? 'UTC';
    this.notes.push(
      `For ${place}, a day begins at midnight in ${timeZone}. If production has another TIME_ZONE, correct it in the migration.`,
    );
    return { up: { timeZone }, down: { timeZone } };
  }

  private async clearOrRefuse(
    name: string,
    column: string,
    problem: string,
    whenKept: string,
  ): Promise<void> {
    const [table, place] = [this.schema.table(name), `${name}.${column}`];
    const isJoin = sidesOfJoin(table) !== undefined && !this.options.planned?.modelOf(name);
    const mayClear = isJoin || !table.columns.get(column)?.primary;
    if (!mayClear || !this.flags.has('clear', name, column)) {
      const clearing: Way[] = mayClear ? [['To empty it, and lose what it holds', '--clear', place]] : [];
      return this.refusals.add(problem, [...clearing, [whenKept, '--keep-values', place]]);
    }
    const [up, [first, ...rest]] = isJoin
      ? [[call('dropTable', name)], [tableCall('createTable', name, table)]]
      : [
          [...releaseCalls(name, table, [column]), call('dropColumn', name, column)],
          columnCalls(name, table, column),
        ];
    const down = [{ ...first, comment: 'The values do not come back.' }, ...rest];
    this.steps.push({ title: `clear ${column} in ${name}`, subjects: [name], up, down });
    this.notes.push(`This migration drops every value in ${place}.`);
    await (isJoin ? this.schema.dropTable(name) : this.schema.dropColumn(name, column));
  }

  /** URLs, history and the references of other tables all list a key's parts in this order. */
  private checkKeyOrder(name: string, wanted: Table): void {
    const table = this.schema.table(name);
    const [old, next] = [keyOf(table), keyOf(wanted)];
    const model = this.options.planned?.modelOf(name);
    if (!model || model.decorated || sameList(old, next) || !sameList(old.toSorted(), next.toSorted()))
      return;
    this.refusals.add(
      `The parts of the key of ${name} have changed places, so its history and what refers to it would lead to ` +
        `other rows. Put the properties of ${model.name} back in the order of these columns: ${old.join(', ')}.`,
    );
  }

  /** Gives each column that refers to a key the key's new type and values. */
  private follow(name: string, column: string): void {
    const [from, to] = [this.schema.table(name), this.wanted.get(name)].map((table) =>
      table?.columns.get(column),
    );
    const carry = this.carriesOf(name).get(column);
    if (!from || !to || (from.type === to.type && !carry?.up.replace)) return;
    for (const [other, table] of this.schema.tables) {
      for (const { columns, references } of table.foreignKeys) {
        const follower = references.table === name ? columns[references.columns.indexOf(column)] : undefined;
        if (follower === undefined || this.carriesOf(other).has(follower)) continue;
        if (!this.wanted.has(other)) {
          if (this.isDropped(other)) continue;
          this.wanted.set(other, { ...rulesOf(table), columns: structuredClone(table.columns) });
        }
        const wanted = this.wanted.get(other) as Table;
        const shape = wanted.columns.get(follower);
        const stillRefers = wanted.foreignKeys.some(
          (key) => key.references.table === name && key.columns.includes(follower),
        );
        if (!shape || !stillRefers) continue;
        Object.assign(shape, { type: to.type, length: to.length });
        this.carriesOf(other).set(follower, {
          up: { replace: carry?.up.replace },
          down: { replace: carry?.down.replace },
        });
        this.follow(other, follower);
      }
    }
  }

  private isDropped(table: string): boolean {
    return (this.options.dropTable ?? []).some(
      (given) => findName(given, this.schema.tables.keys()) === table,
    );
  }
}
