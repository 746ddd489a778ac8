import type { Permission } from '../authorization/action-guards.js';
import { problemWith } from '../records/check-rules.js';
import { FormBinder } from '../binding/form-binder.js';
import { EditForm, Form, type AnyForm } from '../binding/form.js';
import type { ReadOptions } from '../binding/read-field.js';
import { hasRecordRules, may, whyNot } from '../records/access/rights.js';
import type { RecordOptions } from '../records/options.js';
import { isUniqueInTenant, standingIn, tenancyOf } from '../records/access/tenancy.js';
import { thingOf } from '../records/refusals.js';
import { whyNotAdd, type Repositories } from '../records/repository.js';
import { RequestValues } from '../http/request-values.js';
import { Unreadable } from '../model/conversion.js';
import type { Field } from '../model/field.js';
import { joinKey } from '../model/key-text.js';
import { kinds } from '../model/kinds.js';
import type { ModelMetadata } from '../model/model-metadata.js';
import { parseText } from '../model/values.js';
import { isWithheld } from '../model/withheld.js';
import { t } from '../support/translate.js';
import { isMissing, readProperty, type Awaitable } from '../support/types.js';
import { joinWords } from '../support/words.js';
import type { CellReader } from '../cells/unclear-cell.js';
import { splitItems, unguard } from '../cells/cell-text.js';
import type { FileColumn } from './columns.js';
import { Claims } from './claims.js';
import { LookUps } from './look-ups.js';
import { UnclearCell, excerpt } from '../cells/unclear-cell.js';
import { type CsvProblem } from './problem.js';
import type { Row } from './read-table.js';
import { changedSetsOf, findDuplicate, resultsOf, whyRowIsLocked, workedOutFieldsOf } from './row-rules.js';
import { cellOf } from './write-cells.js';

/** What a file is imported into, and by whose rules. */
export interface Destination extends ReadOptions {
  model: ModelMetadata;
  /** The form's allow-list. */
  fields: readonly Field[];
  repositories: Pick<Repositories, 'of'>;
  recordOptions: RecordOptions;
  maySee: Permission;
  mayAdd: Permission;
  mayUpdate: Permission;
}

/** A row that is ready to save. */
export interface Change {
  row: number;
  cells: readonly string[];
  /** None for a new record. */
  original?: object;
  values: object;
  /** What the model's rules make of them, for a preview. */
  results?: Record<string, unknown>;
  /** What later rows hold in place of the new record, until it has its key. */
  standIn?: object;
}

/** Turns each row into the post that its form would have got, and has the form's binder judge it. */
export class RowChecker {
  private readonly lookUps: LookUps;
  private readonly claims: Claims;
  private readonly columns: FileColumn[];
  private readonly defaults: object;
  /** Whether a cell matches what is stored must not show for these. */
  readonly withheld: ReadonlySet<Field>;
  readonly workedOut: readonly Field[];

  constructor(
    private readonly to: Destination,
    private readonly readers: ReadonlyMap<FileColumn, CellReader>,
  ) {
    this.columns = [...readers.keys()];
    this.withheld = new Set(
      this.columns.map(({ field }) => field).filter((field) => isWithheld(to.model, field)),
    );
    const tenancy = tenancyOf(to.model);
    const hasOneTenant = tenancy !== undefined && !standingIn(tenancy).seesAll;
    this.claims = new Claims(to.recordOptions, (field) => hasOneTenant && isUniqueInTenant(to.model, field));
    this.workedOut = workedOutFieldsOf(to.model);
    this.lookUps = new LookUps(to.repositories);
    this.defaults = new to.model.type();
  }

  /** Nothing, when the row says what is stored already. */
  async check(row: Row): Promise<Change | CsvProblem[] | undefined> {
    const original = await this.originalOf(row);
    if (Array.isArray(original)) return original;
    const given = this.columns.filter((column) => this.says(row, column, original));
    // To someone who may not see a record, "unchanged" would confirm a guess at its values.
    if (original && given.length === 0 && (await this.to.maySee(original)) === true) return undefined;
    const forbidden = await this.whyForbidden(original);
    if (forbidden) return [{ row: row.number, message: forbidden }];

    const posted: Record<string, string[]> = {};
    const unread: CsvProblem[] = [];
    const unreadNames = new Set<string | undefined>();
    for (const column of given) {
      const texts = await this.textsOf(row, column);
      if (Array.isArray(texts)) posted[column.field.name] = texts;
      else {
        unread.push(this.problem(row, column, texts.message));
        unreadNames.add(column.field.name).add(undefined);
      }
    }
    const form: AnyForm = original ? new EditForm(original) : new Form(this.to.model.type);
    const fields = this.to.fields.filter(({ isKey }) => !(original && isKey));
    await new FormBinder(form, fields, this.lookUps as Pick<Repositories, 'of'> as Repositories).bind(
      [RequestValues.from(posted)],
      this.to,
    );
    const lock = whyRowIsLocked(
      form,
      given.map(({ field }) => field),
    );
    if (lock) return [{ row: row.number, message: lock, isConflict: true }];
    const refused = form.errors.filter(({ field }) => !unreadNames.has(field));
    const problems = [...unread, ...refused.map(({ field, message }) => this.problemOn(row, field, message))];
    if (problems.length === 0) problems.push(...(await this.repeatedSets(row, form)));
    if (problems.length > 0) return problems;
    const { model, repositories } = this.to;
    const reason =
      !original && hasRecordRules(model) && (await whyNotAdd(repositories.of(model.type), form.value));
    return reason ? [{ row: row.number, message: reason }] : this.accept(row, form, given);
  }

  problemOn(row: Row, name: string | undefined, message: string): CsvProblem {
    const column = this.columns.find(({ field }) => field.name === name?.replace(/\[\d+\]$/, ''));
    if (column || !name) return this.problem(row, column, message);
    if (this.to.model.findField(name)?.kind === 'rows') {
      return {
        row: row.number,
        message: t("{problem} A file cannot hold those rows, so use this record's form.", {
          problem: message,
        }),
      };
    }
    return { row: row.number, message: t('{problem} The file has no column for it.', { problem: message }) };
  }

  private async repeatedSets(row: Row, form: AnyForm): Promise<CsvProblem[]> {
    const { model, repositories } = this.to;
    const problems: CsvProblem[] = [];
    // Someone who sees several tenants may use the same values in each, which only saving can tell.
    const tenancy = tenancyOf(model);
    for (const fields of tenancy && standingIn(tenancy).seesAll ? [] : changedSetsOf(form)) {
      const earlier = this.claims.claimSet(fields, form.draft, row.number);
      const labels = joinWords(fields.map(thingOf));
      const message = earlier
        ? t('Row {row} has the same {labels}, which must be unique together.', { row: earlier, labels })
        : (await findDuplicate(form, fields, repositories.of(model.type)))?.message;
      if (message) problems.push({ row: row.number, message });
    }
    return problems;
  }

  private async whyForbidden(original?: object): Promise<string | undefined> {
    const { model, mayAdd, maySee, mayUpdate } = this.to;
    const seen = !original || (await maySee(original));
    const verdict = seen === true ? await (original ? mayUpdate(original) : mayAdd()) : seen;
    if (verdict === true) return whyNot(original ? 'update' : 'create', model, original);
    if (verdict) return verdict;
    return original
      ? t('Your account does not have the right to change this record.')
      : t('Your account does not have the right to add records here.');
  }

  private accept(row: Row, form: AnyForm, given: FileColumn[]): Change | CsvProblem[] | undefined {
    const original = form instanceof EditForm ? form.original : undefined;
    const values = form instanceof EditForm ? form.changes : form.value;
    const setsWithheld = given.some(({ field }) => this.withheld.has(field));
    if (original && Object.keys(values).length === 0 && !setsWithheld) return undefined;
    const repeats = given.flatMap((column) => {
      const earlier = this.claims.claimValue(
        column.field,
        readProperty(form.value, column.field.name),
        row.number,
      );
      return earlier
        ? this.problem(
            row,
            column,
            t('Row {row} has the same value, which must be unique.', { row: earlier }),
          )
        : [];
    });
    if (repeats.length > 0) return repeats;
    const standIn = original ? undefined : this.lookUps.expect(this.to.model, values, row.number);
    return {
      row: row.number,
      cells: row.cells,
      original,
      values,
      standIn,
      results: resultsOf(form, this.workedOut),
    };
  }

  /** The record that the row's key names. None for a new one. */
  private async originalOf(row: Row): Promise<object | CsvProblem[] | undefined> {
    const { model, repositories, locale } = this.to;
    const parts: unknown[] = [];
    const columns = model.keys.flatMap((part) => this.columns.filter(({ field }) => field === part));
    if (columns.length < model.keys.length || columns.some(({ index }) => row.cells[index].trim() === ''))
      return undefined;
    for (const column of columns) {
      const texts = await this.textsOf(row, column);
      if (texts instanceof UnclearCell) return [this.problem(row, column, texts.message)];
      const part = parseText(column.field, texts[0], locale);
      if (part instanceof Unreadable)
        return [this.problem(row, column, problemWith(column.field, part.reason).message)];
      parts.push(part);
    }

    const key = joinKey(parts)!;
    const refused = (message: string): CsvProblem[] => [this.problem(row, columns[0], message)];
    const earlier = this.claims.claimKey(key, row.number);
    if (earlier) return refused(t('Row {row} has the same key. Keep one of the two.', { row: earlier }));
    const original = may('read', model) ? await repositories.of(model.type).find(key) : null;
    if (original || this.to.fields.some(({ isKey }) => isKey)) return original ?? undefined;
    return refused(t('No record has this key. To add the row as a new record, clear this cell.'));
  }

  /** A cell that is as an export wrote it says nothing; nor does a blank where a new record needs its default. */
  private says({ cells }: Row, { index, field }: FileColumn, original?: object): boolean {
    if (original) {
      if (this.withheld.has(field) && field.kind !== 'password') return !field.isKey;
      return (
        !field.isKey &&
        unguard(cells[index]) !== cellOf(field, readProperty(original, field.name), this.to.locale)
      );
    }
    if (cells[index] !== '') return true;
    return (
      !field.generated &&
      !(field.required && (field.kind === 'boolean' || !isMissing(readProperty(this.defaults, field.name))))
    );
  }

  private async textsOf({ cells }: Row, column: FileColumn): Promise<string[] | UnclearCell> {
    const { field } = column;
    const cell = unguard(cells[column.index]);
    if (cell.trim() === '') return [''];
    const read = (item: string): Awaitable<string | UnclearCell> =>
      field.target ? this.lookUps.keyFor(field, item) : this.readers.get(column)!(item);
    const items = kinds[field.kind].list ? splitItems(cell) : [cell];
    const texts: string[] = [];
    for (const item of items) {
      const text = await read(item);
      if (text instanceof UnclearCell) return text;
      texts.push(text);
    }
    return texts;
  }

  private problem({ number, cells }: Row, column: FileColumn | undefined, message: string): CsvProblem {
    const value = column && column.field.kind !== 'password' ? excerpt(cells[column.index]) : undefined;
    return { row: number, column: column?.heading, value, message };
  }
}
