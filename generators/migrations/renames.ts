import type { Table } from '../../src/databases/schema/table.js';
import { PurlinError } from '../../src/support/errors.js';
import { findName, findPlace, flagText, sidesOf } from './names.js';
import type { PlanOptions } from './plan-options.js';
import type { RecordingSchema } from './recording-schema.js';
import { call, type Step } from './steps.js';

/** Works out what was renamed, from the flags and then by asking, and renames it in `schema` too. */
export class Renames {
  readonly steps: Step[] = [];
  readonly notes: string[] = [];
  private readonly newNames = new Map<string, string>();

  constructor(
    private readonly schema: RecordingSchema,
    private readonly wanted: Map<string, Table>,
    private readonly options: PlanOptions,
  ) {}

  async find(): Promise<void> {
    const flags = (this.options.rename ?? []).map((text) => sidesOf('--rename', text, 'products.name=title'));
    const ofColumns: typeof flags = [];
    for (const [from, to] of flags) {
      if (!from.includes('.') || this.schema.tables.has(from)) await this.tableFlag(from, to);
      else ofColumns.push([from, to]);
    }
    if (this.options.complete && !this.options.adopt) await this.askAboutTables();
    for (const [from, to] of ofColumns) await this.columnFlag(from, to);
    for (const [name, table] of this.wanted) await this.askAboutColumns(name, table);
  }

  private async tableFlag(given: string, givenTo: string): Promise<void> {
    const from = findName(given, this.schema.tables.keys());
    const to = findName(givenTo, this.wanted.keys());
    const names = due(`${given}=${givenTo}`, 'table', from, to, this.schema.tables);
    if (names) await this.renameTable(...names);
  }

  private async columnFlag(given: string, givenTo: string): Promise<void> {
    const place = findPlace(given, [...this.wanted.keys(), ...this.newNames.keys()]);
    if (!place) throw new PurlinError(`--rename ${given}=${givenTo}: no model has such a table.`);
    const table = this.newNames.get(place.table) ?? place.table;
    const { columns } = this.schema.table(table);
    const wanted = [...(this.wanted.get(table)?.columns.keys() ?? [])];
    const from = findName(place.column, columns.keys());
    const to = findName(findPlace(givenTo, [table])?.column ?? givenTo, wanted);
    const names = due(`${given}=${givenTo}`, 'column', from, to, columns);
    if (names) await this.renameColumn(table, ...names);
  }

  private async askAboutTables(): Promise<void> {
    const dropped = (this.options.dropTable ?? []).map((name) => findName(name, this.schema.tables.keys()));
    for (const [from, table] of [...this.schema.tables]) {
      if (this.wanted.has(from) || dropped.includes(from) || this.schema.kept.has(table)) continue;
      for (const [to, other] of this.wanted) {
        if (this.schema.tables.has(to) || !alike(table, other)) continue;
        if (await this.confirm(`Was the table ${from} renamed to ${to}?`)) {
          await this.renameTable(from, to);
          break;
        }
        if (this.options.ask) continue;
        this.notes.push(
          `The table ${to} starts empty, and ${from} keeps its rows. If it was renamed, delete the new migration ` +
            `and run: purlin migrate make ${flagText('--rename', `${from}=${to}`)}`,
        );
      }
    }
  }

  private async askAboutColumns(name: string, wanted: Table): Promise<void> {
    const table = this.schema.table(name);
    for (const [from, { type }] of [...table.columns].filter(([column]) => !wanted.columns.has(column))) {
      const added = [...wanted.columns].filter(([column]) => !table.columns.has(column));
      const likeliestFirst = added.toSorted(
        ([, one], [, other]) => Number(other.type === type) - Number(one.type === type),
      );
      for (const [to] of likeliestFirst) {
        if (!(await this.confirm(`Was ${name}.${from} renamed to ${to}?`))) continue;
        await this.renameColumn(name, from, to);
        break;
      }
    }
  }

  private async confirm(question: string): Promise<boolean> {
    return /^y(es)?$/i.test((await this.options.ask?.(`${question} [y/N] `))?.trim() ?? '');
  }

  private async renameTable(from: string, to: string): Promise<void> {
    await this.schema.renameTable(from, to);
    this.newNames.set(from, to);
    const [up, down] = [call('renameTable', from, to), call('renameTable', to, from)];
    this.steps.push({ title: `rename ${from} to ${to}`, subjects: [to], up: [up], down: [down] });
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
}

/** Nothing for a rename that an earlier migration made, so that a command can be run twice. */
function due(
  flag: string,
  kind: string,
  from: string | undefined,
  to: string | undefined,
  existing: Map<string, unknown>,
): [from: string, to: string] | undefined {
  const refusal = (problem: string): Error => new PurlinError(`--rename ${flag}: ${problem}`);
  if (to === undefined)
    throw refusal(`no model has a ${kind} with the new name. Rename it in the model first.`);
  if (existing.has(to)) {
    if (from === undefined || from === to) return undefined;
    throw refusal(`there is a ${kind} ${to} already.`);
  }
  if (from === undefined) throw refusal(`the migrations so far make no ${kind} with the old name.`);
  return [from, to];
}

/** Whether `other` has at least half of the columns, not counting a generated key. */
function alike(one: Table, other: Table): boolean {
  const names = ({ columns }: Table): string[] =>
    [...columns].filter(([, { generated }]) => !generated).map(([name]) => name);
  const shared = names(one).filter((name) => other.columns.has(name));
  return shared.length * 2 >= names(one).length;
}
