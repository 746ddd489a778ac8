import { HttpException } from '@nestjs/common';
import { UnknownOutcomeError } from '../databases/outages.js';
import { NotAllowedError } from '../records/access/not-allowed.js';
import { SaveRefusedError } from '../records/refusals.js';
import { entryOf } from '../support/memo.js';
import { t } from '../support/translate.js';
import { yielder } from '../support/yielder.js';
import { cellReadersFor } from './cell-readers.js';
import { headingsFor, type Layout } from './columns.js';
import type { CsvLimits, Destination } from './destination.js';
import { fileRecordsOf, type FileRecord } from './file-records.js';
import type { FileStyle } from './file-style.js';
import { Notes } from './notes.js';
import { openTable } from './open-table.js';
import { previewOf, rowCountsOf } from './preview.js';
import { CsvRefusal, type CsvProblem } from './problem.js';
import type { Table } from './read-table.js';
import { recordRowsOf } from './record-rows.js';
import { NotFound } from './related-records.js';
import { blankReport, type CsvReport, type Progress } from './report.js';
import { RowChecker, type Change } from './row-checker.js';
import { shapeProblem } from './row-shape.js';

const MOST_PROBLEMS = 100;

export interface RunOptions {
  preview: boolean;
  /** Runs work as one unit. `report` is what will be true once that is committed. */
  transact(work: () => Promise<void>, report: CsvReport): Promise<void>;
  /** Called for each record. It may throw, to stop the import. */
  onProgress?(progress: Progress): void;
}

/** One file's import. Every row is checked before any is saved, so the transaction holds only the writing. */
export class Importer {
  private readonly yieldIfDue = yielder();
  private readonly notes = new Notes();
  private readonly report: CsvReport;

  /** Throws `CsvRefusal` when the file as a whole will not do. */
  static async open(
    bytes: Buffer,
    to: Destination,
    style: FileStyle,
    limits: Required<CsvLimits>,
  ): Promise<Importer> {
    const headings = headingsFor(to.model, to.fields);
    const score = (cells: readonly string[]): number => headings.score(cells);
    const table = await openTable(bytes, {
      ...style,
      score,
      mostRows: limits.maxRows,
      mostUnpackedBytes: limits.maxUnpackedBytes,
      localeTag: to.locale.tag,
    });
    try {
      const layout = headings.match(table.headings);
      if (table.rows.length === 0) throw new CsvRefusal(t('The file has no rows below its headings.'));
      return new Importer(table, layout, to, style);
    } catch (error) {
      if (error instanceof CsvRefusal) error.sheets = table.sheets;
      throw error;
    }
  }

  private constructor(
    private readonly table: Table,
    private readonly layout: Layout,
    private readonly to: Destination,
    private readonly style: FileStyle,
  ) {
    const { sheets = [], sheet, unheaded = [] } = table;
    this.report = { ...blankReport(), sheets, ignored: [...layout.ignored, ...unheaded] };
    if (sheets.length > 1) this.notes.say(t('The rows are those of the sheet "{sheet}".', { sheet }));
  }

  get size(): number {
    return this.table.rows.length;
  }

  async run(options: RunOptions): Promise<CsvReport> {
    const { report, layout, notes, to, style } = this;
    const rows = await recordRowsOf(this.table, layout, notes);
    const readers = await cellReadersFor({ ...this.table, rows }, layout.columns, {
      locale: to.locale,
      chosen: style,
      notes,
    });
    const checker = new RowChecker(to, {
      rows,
      readers,
      notes,
      version: layout.version,
      missingRows: style.missingRows,
    });
    const changes = await this.check(fileRecordsOf(rows, layout), checker, options);
    if (report.problems.length > 0) {
      report.problems.sort((one, other) => one.row! - other.row!);
      return { ...report, status: report.problems.some(({ isConflict }) => isConflict) ? 409 : 422 };
    }
    const accepted = { ...report, notes: [...rowCountsOf(changes), ...notes.sentences] };
    if (options.preview)
      return { ...accepted, outcome: 'previewed', ...previewOf(changes, layout.columns, checker, to.locale) };
    const imported: CsvReport = { ...accepted, outcome: 'imported' };
    try {
      if (changes.length > 0) await options.transact(() => this.save(changes, checker, options), imported);
      return imported;
    } catch (error) {
      if (error instanceof UnknownOutcomeError)
        return { ...accepted, outcome: 'unknown', transactionId: error.transactionId };
      if (report.problems.length === 0) throw error;
      return { ...report, status: error instanceof NotAllowedError ? 422 : 409 };
    }
  }

  /** In the order for saving: a record that refers to a new one further down comes after it. */
  private async check(
    records: readonly FileRecord[],
    checker: RowChecker,
    { onProgress }: RunOptions,
  ): Promise<Change[]> {
    const { report } = this;
    const changes: Change[] = [];
    const waiting = new Map<string, FileRecord[]>();
    let done = 0;

    const checkAll = async (due: FileRecord[], mayWait: boolean): Promise<void> => {
      for (const record of due) {
        if (report.problems.length >= MOST_PROBLEMS) return;
        onProgress?.({ stage: 'checking', done, total: this.size });
        await this.yieldIfDue();
        const outcome = this.flawsOf(record, checker) ?? (await checker.check(record, { mayWait }));
        if (outcome instanceof NotFound) {
          entryOf(waiting, outcome.name, (): FileRecord[] => []).push(record);
          continue;
        }
        done += record.lines.length;
        if (Array.isArray(outcome)) report.problems.push(...outcome.slice(0, MOST_PROBLEMS));
        else if (!outcome) report.unchanged++;
        else {
          changes.push(outcome);
          report[outcome.original ? 'updated' : 'added']++;
        }
        for (const name of checker.lookUps.takeArrivals()) {
          for (const woken of waiting.get(name) ?? []) due.push(woken);
          waiting.delete(name);
        }
      }
    };

    for (const [index, record] of records.entries()) {
      await checkAll([record], true);
      if (report.problems.length < MOST_PROBLEMS || index + 1 === records.length) continue;
      report.stoppedAt = record.lines[0].number;
      return changes;
    }
    const stranded = [...waiting.values()].flat();
    waiting.clear();
    await checkAll(stranded, false);
    return changes;
  }

  private flawsOf({ lines, problem }: FileRecord, { cells }: RowChecker): CsvProblem[] | undefined {
    const flaws = lines.flatMap(
      (line) => shapeProblem(this.table, line, this.layout.columns) ?? cells.versionProblem(line) ?? [],
    );
    return flaws.length > 0 ? flaws : problem && [problem];
  }

  private async save(
    changes: readonly Change[],
    checker: RowChecker,
    { onProgress }: RunOptions,
  ): Promise<void> {
    const repository = this.to.repositories.of(this.to.model.type);
    for (const [done, change] of changes.entries()) {
      const { original, values, standIn } = change;
      onProgress?.({ stage: 'saving', done, total: changes.length });
      try {
        const saved = await (original ? repository.update(original, values) : repository.add(values));
        if (standIn) Object.assign(standIn, saved);
      } catch (error) {
        this.report.problems.push(...explain(error, change, checker));
        throw error;
      }
      await this.yieldIfDue();
    }
  }
}

/** What the repository refused, or what has changed since the record was checked. */
function explain(error: unknown, change: Change, checker: RowChecker): CsvProblem[] {
  if (!(error instanceof HttpException) || error.getStatus() >= 500) return [];
  const problems = error instanceof SaveRefusedError ? error.problems : [{ message: error.message }];
  return problems.map((problem) => checker.problemOn(change, problem));
}
