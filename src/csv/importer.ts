import { HttpException } from '@nestjs/common';
import { UnknownOutcomeError } from '../databases/outages.js';
import { NotAllowedError } from '../records/access/not-allowed.js';
import { SaveRefusedError } from '../records/refusals.js';
import type { Field } from '../model/field.js';
import { formatValue } from '../model/values.js';
import { t } from '../support/translate.js';
import { readProperty } from '../support/types.js';
import { cellReadersFor, type FileStyle } from './cell-readers.js';
import type { FileColumn, Headings } from './columns.js';
import { openTable } from './open-table.js';
import { yielder } from '../support/yielder.js';
import { CsvRefusal, type CsvProblem } from './problem.js';
import { excerpt } from '../cells/unclear-cell.js';
import type { Table } from './read-table.js';
import { blankReport, type CsvReport, type PreviewRow, type Progress } from './report.js';
import { RowChecker, type Change, type Destination } from './row-checker.js';
import { shapeProblem } from './row-shape.js';

const MOST_PROBLEMS = 100;
const ROWS_PREVIEWED = 20;

export interface RunOptions {
  preview: boolean;
  /** Runs work as one unit. */
  transact(work: () => Promise<void>): Promise<void>;
  /** Called for each row. It may throw, to stop the import. */
  onProgress?(progress: Progress): void;
}

/** One file's import. Every row is checked before any is saved, so the transaction holds only the writing. */
export class Importer {
  private readonly yieldIfDue = yielder();
  private readonly report: CsvReport;

  /** Throws `CsvRefusal` when the file as a whole will not do. */
  static async open(
    bytes: Buffer,
    to: Destination,
    headings: Headings,
    style: FileStyle,
    mostRows: number,
  ): Promise<Importer> {
    const score = (cells: readonly string[]): number => headings.score(cells);
    const table = await openTable(bytes, { ...style, score, mostRows, localeTag: to.locale.tag });
    const { columns, ignored } = headings.match(table.headings);
    if (table.rows.length === 0) throw new CsvRefusal(t('The file has no rows below its headings.'));
    return new Importer(table, columns, ignored, to, style);
  }

  private constructor(
    private readonly table: Table,
    private readonly columns: readonly FileColumn[],
    ignored: string[],
    private readonly to: Destination,
    private readonly style: FileStyle,
  ) {
    this.report = { ...blankReport(), ignored, headings: columns.map(({ heading }) => heading) };
  }

  get size(): number {
    return this.table.rows.length;
  }

  async run(options: RunOptions): Promise<CsvReport> {
    const { report } = this;
    const checker = new RowChecker(
      this.to,
      await cellReadersFor(this.table, this.columns, this.to.locale, this.style),
    );
    const changes = await this.check(checker, options);
    if (report.problems.length > 0)
      return { ...report, status: report.problems.some(({ isConflict }) => isConflict) ? 409 : 422 };
    if (options.preview) {
      const more = checker.workedOut.filter(
        (field) => !this.columns.some((column) => column.field === field),
      );
      return {
        ...report,
        outcome: 'previewed',
        headings: [...report.headings, ...more.map(({ label }) => t(label))],
        preview: changes.slice(0, ROWS_PREVIEWED).map((change) => this.show(change, checker, more)),
      };
    }
    try {
      if (changes.length > 0) await options.transact(() => this.save(changes, checker, options));
      return { ...report, outcome: 'imported' };
    } catch (error) {
      if (error instanceof UnknownOutcomeError)
        return { ...report, outcome: 'unknown', transactionId: error.transactionId };
      if (report.problems.length === 0) throw error;
      return { ...report, status: error instanceof NotAllowedError ? 422 : 409 };
    }
  }

  private async check(checker: RowChecker, { onProgress }: RunOptions): Promise<Change[]> {
    const { report, table } = this;
    const changes: Change[] = [];
    for (const [done, row] of table.rows.entries()) {
      onProgress?.({ stage: 'checking', done, total: this.size });
      const misshapen = shapeProblem(table, row, this.columns);
      const outcome = misshapen ? [misshapen] : await checker.check(row);
      if (Array.isArray(outcome)) report.problems.push(...outcome);
      else if (!outcome) report.unchanged++;
      else {
        changes.push(outcome);
        report[outcome.original ? 'updated' : 'added']++;
      }
      if (report.problems.length >= MOST_PROBLEMS && done + 1 < this.size) {
        report.stoppedAt = row.number;
        break;
      }
      await this.yieldIfDue();
    }
    return changes;
  }

  private async save(
    changes: readonly Change[],
    checker: RowChecker,
    { onProgress }: RunOptions,
  ): Promise<void> {
    const repository = this.to.repositories.of(this.to.model.type);
    for (const [done, { row, original, values, standIn }] of changes.entries()) {
      onProgress?.({ stage: 'saving', done, total: changes.length });
      try {
        const saved = await (original ? repository.update(original, values) : repository.add(values));
        if (standIn) Object.assign(standIn, saved);
      } catch (error) {
        this.report.problems.push(...this.explain(error, row, checker));
        throw error;
      }
      await this.yieldIfDue();
    }
  }

  /** What the repository refused, or what has changed since the row was checked. */
  private explain(error: unknown, number: number, checker: RowChecker): CsvProblem[] {
    if (!(error instanceof HttpException) || error.getStatus() >= 500) return [];
    const row = this.table.rows.find((candidate) => candidate.number === number)!;
    const problems = error instanceof SaveRefusedError ? error.problems : [{ message: error.message }];
    return problems.map(({ field, message }) => checker.problemOn(row, field, message));
  }

  /** `more` are the fields that the rules fill in, and the file lacks. */
  private show(change: Change, { withheld }: RowChecker, more: readonly Field[]): PreviewRow {
    const { row, cells: typed, original, values, results } = change;
    const after = { ...original, ...values, ...results };
    const cells = [...this.columns, ...more.map((field) => ({ field, index: -1 }))].map(
      ({ field, index }) => {
        if (withheld.has(field) && field.kind !== 'password') return { text: excerpt(typed[index]) };
        const shown = (record: object): string =>
          excerpt(formatValue(field, readProperty(record, field.name), this.to.locale));
        if (field.kind === 'password') return { text: shown(values) };
        const before = original && shown(original);
        return { text: shown(after), before: before === shown(after) ? undefined : before };
      },
    );
    return { row, isNew: !original, cells };
  }
}
