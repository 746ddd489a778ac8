import { HttpException } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { ActionContext } from '../context/action-context.js';
import { notSaved, UnknownOutcomeError } from '../databases/outages.js';
import { outcomeOf } from '../databases/transactions/commit-outcome.js';
import { UnitOfWork } from '../records/unit-of-work.js';
import { reportError } from '../errors/error-log.js';
import { pathOf } from '../http/request-values.js';
import { leavesOf } from '../model/field.js';
import { notFound, type ActionResult } from '../results/action-result.js';
import { localRedirect, redirectToAction } from '../results/redirect-result.js';
import { view } from '../results/view-result.js';
import { withQuery } from '../routing/urls.js';
import { t } from '../support/translate.js';
import type { ModelClass } from '../support/types.js';
import { cellFieldsOf, Headings, ruledFieldsOf } from './columns.js';
import { ImportFile, ownerIn } from './import-file.js';
import { ImportJobs, type Job } from './import-jobs.js';
import { importPageOf, styleIn, summaryOf, type CsvLimits } from './import-page.js';
import { Importer, type RunOptions } from './importer.js';
import { siblingOf } from './permissions.js';
import { CsvRefusal } from './problem.js';
import { refusedReport, type CsvReport } from './report.js';
import type { Destination } from './row-checker.js';

const REFRESH_SECONDS = 2;

/** What `@FromCsv` gives the two actions of an import. */
export class CsvImport<T extends object> {
  readonly type: ModelClass<T>;
  private readonly headings: Headings;

  /** @internal */
  constructor(
    private readonly context: ActionContext,
    private readonly to: Destination,
    private readonly limits: Required<CsvLimits>,
  ) {
    this.type = to.model.type as ModelClass<T>;
    const names = leavesOf(to.fields).map(({ name }) => name);
    const fields = cellFieldsOf(to.model, names);
    const passedOver = ruledFieldsOf(to.model).filter((field) => !fields.includes(field));
    this.headings = new Headings(to.model, fields, passedOver);
  }

  /** The upload form; or the progress of a long import, and then what came of it. */
  async page(): Promise<ActionResult> {
    const { context } = this;
    const id = context.state.query.first('job');
    if (id === undefined) return this.show({});
    const job = await context.get(ImportJobs).find(id);
    if (job?.owner !== ownerIn(context)) {
      return notFound(
        t('This import is no longer known. Either all of its rows were saved or none: look at the list.'),
      );
    }
    if (job.report) return this.conclude(await this.askAgain(job.report), job.form);
    context.response.set({ Refresh: String(REFRESH_SECONDS), 'Cache-Control': 'no-store' });
    return view(
      { label: t(this.to.model.pluralLabel), ...job.progress },
      { name: 'csv-progress', status: 202 },
    );
  }

  /** Imports the file in the field `file`, all or nothing. With a field `preview`, only shows what that would do. */
  async run(): Promise<ActionResult> {
    const { context, limits } = this;
    const style = styleIn(context.state.body);
    const form: Job['form'] = { ...style };
    let file: ImportFile | undefined;
    const settle = async (report: CsvReport): Promise<CsvReport> => {
      // The rows are saved, so a failure here must not read as the import's.
      if (report.outcome === 'imported')
        await file?.discard().catch((error: unknown) => reportError(context.state, error));
      else if (file && report.outcome !== 'unknown' && report.status !== 413)
        Object.assign(form, { kept: await file.keep(), name: file.name });
      return report;
    };

    let importer: Importer;
    try {
      file = await ImportFile.of(context, limits.maxBytes);
      importer = await Importer.open(file.bytes, this.to, this.headings, style, limits.maxRows);
    } catch (error) {
      if (!(error instanceof CsvRefusal)) throw error;
      return this.conclude(
        await settle(refusedReport(error.status, { row: error.row, message: error.message })),
        form,
      );
    }
    const options: RunOptions = {
      preview: (context.state.body.get('preview') ?? context.state.query.get('preview')) !== undefined,
      transact: (work) => UnitOfWork.forApp(context.get(DataSource)).run(work),
    };
    if (importer.size <= limits.maxRowsInRequest)
      return this.conclude(await settle(await importer.run(options)), form);

    const job: Job = {
      owner: ownerIn(context),
      form,
      progress: { stage: 'waiting', done: 0, total: importer.size },
    };
    const id = await context.get(ImportJobs).start(job, (onProgress) =>
      importer
        .run({ ...options, onProgress })
        .then(settle)
        .catch((error: unknown) => this.reportOf(error)),
    );
    return localRedirect(withQuery(this.path, `?job=${id}`));
  }

  private async askAgain(report: CsvReport): Promise<CsvReport> {
    if (report.outcome !== 'unknown') return report;
    const outcome = await outcomeOf(this.context.get(DataSource), report.transactionId);
    if (outcome === 'rolled back') return refusedReport(503, { message: notSaved().message });
    return outcome === 'committed' ? { ...report, outcome: 'imported' } : report;
  }

  private conclude(report: CsvReport, form: Job['form']): ActionResult {
    if (report.outcome === 'unknown') throw new UnknownOutcomeError(report.transactionId);
    if (report.outcome !== 'imported') return this.show(form, report);
    const list = siblingOf(this.context, 'index');
    const next = list ? redirectToAction(list.controller, 'index' as never) : localRedirect(this.path);
    return next.notice(summaryOf(report));
  }

  private show(form: Job['form'], report?: CsvReport): ActionResult {
    const model = importPageOf(this.to, this.headings, this.limits, form, report);
    return view({ ...model, path: this.path }, { name: 'csv-import', status: report?.status });
  }

  /** With no request left to fail, a job's error is logged here and shown on its page. */
  private async reportOf(error: unknown): Promise<CsvReport> {
    const { state } = this.context;
    if (error instanceof HttpException) return refusedReport(error.getStatus(), { message: error.message });
    await reportError(state, error);
    const message = t('The import failed. The error has been logged with the reference {reference}.', {
      reference: state.reference,
    });
    return refusedReport(500, { message });
  }

  private get path(): string {
    return pathOf(this.context.request.originalUrl);
  }
}
