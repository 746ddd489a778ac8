import type { ActionContext } from '../context/action-context.js';
import { UnknownOutcomeError } from '../databases/outages.js';
import { pathOf } from '../http/request-values.js';
import { Signer } from '../http/signer.js';
import { JobQueue } from '../jobs/job-queue.js';
import { notFound, type ActionResult } from '../results/action-result.js';
import { localRedirect, redirectToAction } from '../results/redirect-result.js';
import { view } from '../results/view-result.js';
import { withQuery } from '../routing/urls.js';
import { t } from '../support/translate.js';
import type { ModelClass } from '../support/types.js';
import type { CsvLimits, Destination } from './destination.js';
import { styleIn, type FileStyle } from './file-style.js';
import { ImportFile, ownerIn } from './import-file.js';
import { ImportJob } from './import-job.js';
import { canActInJob, factsOfRequest, nameOfAction, ORDER_FORMAT } from './import-order.js';
import { importPageOf, summaryOf, type ImportForm } from './import-page.js';
import { siblingOf } from './permissions.js';
import { CsvRefusal } from './problem.js';
import { refusedReport, reportOfRefusal, type CsvReport, type Progress } from './report.js';

const REFRESH_SECONDS = 2;

/** What the address of a long import's page holds. It is signed for one user, so any instance can tell whose it is. */
type Ticket = [job: string, rows: number, form: ImportForm];

/** What `@FromCsv` gives the two actions of an import. */
export class CsvImport<T extends object> {
  readonly type: ModelClass<T>;

  /** @internal */
  constructor(
    private readonly context: ActionContext,
    private readonly to: Destination,
    private readonly limits: Required<CsvLimits>,
  ) {
    this.type = to.model.type as ModelClass<T>;
  }

  /** The upload form; or the progress of a long import, and then what came of it. */
  async page(): Promise<ActionResult> {
    const { context } = this;
    const sealed = context.state.query.first('job');
    if (sealed === undefined) return this.show({});
    const ticket = context.get(Signer).unseal<Ticket>(this.purpose, sealed);
    const job = ticket && (await context.get(JobQueue).find(ticket[0]));
    if (!job) {
      return notFound(
        t('This import is no longer known. Either all of its rows were saved or none: look at the list.'),
      );
    }
    const [, total, form] = ticket;
    if (job.result) return this.conclude(job.result as CsvReport, form);
    if (job.state === 'cancelled' || job.state === 'failed') {
      const message =
        job.state === 'failed'
          ? t(
              'The import could not be finished. Try again, or ask an administrator to look at the failed jobs.',
            )
          : t('An administrator has cancelled the import.');
      return this.show(form, refusedReport(job.state === 'failed' ? 503 : 409, { message }));
    }
    const progress = (job.progress as Progress | undefined) ?? { stage: 'waiting', done: 0, total };
    context.response.set({ Refresh: String(REFRESH_SECONDS), 'Cache-Control': 'no-store' });
    return view({ label: t(this.to.model.pluralLabel), ...progress }, { name: 'csv-progress', status: 202 });
  }

  /** Imports the file in the field `file`, all or nothing. With a field `preview`, only shows what that would do. */
  async run(): Promise<ActionResult> {
    const { context, limits } = this;
    const { body, query } = context.state;
    const style = styleIn(body);
    const preview = (body.get('preview') ?? query.get('preview')) !== undefined;
    const { Importer } = await import('./importer.js');
    let file: ImportFile | undefined;
    let report: CsvReport;
    try {
      const given = (file = await ImportFile.of(context, limits.maxBytes));
      const importer = await Importer.open(file.bytes, this.to, style, limits);
      if (importer.size > limits.maxRowsInRequest && canActInJob(context))
        return await this.startJob(file, importer.size, style, preview);
      report = await importer.run({ preview, transact: (save) => given.spend(save) });
    } catch (error) {
      if (!(error instanceof CsvRefusal)) throw error;
      report = reportOfRefusal(error);
    }
    if (report.outcome === 'unknown') throw new UnknownOutcomeError(report.transactionId);
    if (report.outcome === 'imported') await file?.discard();
    const isKept = report.outcome !== 'imported' && report.status !== 413;
    return this.conclude(report, { ...style, ...(isKept && (await file?.keep())?.form) });
  }

  private async startJob(
    file: ImportFile,
    rows: number,
    style: FileStyle,
    preview: boolean,
  ): Promise<ActionResult> {
    const { context } = this;
    const { id, form } = await file.keep();
    const job = await context.get(JobQueue).enqueue(ImportJob, {
      format: ORDER_FORMAT,
      action: nameOfAction(context.action),
      model: this.type.name,
      routeValues: context.routeValues,
      request: factsOfRequest(context),
      file: { id, name: file.name },
      style,
      preview,
    });
    const ticket: Ticket = [job, rows, { ...style, ...form }];
    return localRedirect(withQuery(this.path, `?job=${context.get(Signer).seal(this.purpose, ticket)}`));
  }

  private conclude(report: CsvReport, form: ImportForm): ActionResult {
    if (report.outcome !== 'imported') return this.show(form, report);
    const list = siblingOf(this.context, 'index');
    const next = list ? redirectToAction(list.controller, 'index' as never) : localRedirect(this.path);
    return next.notice(summaryOf(report));
  }

  private show(form: ImportForm, report?: CsvReport): ActionResult {
    const model = importPageOf(this.to, this.limits, form, report);
    return view({ ...model, path: this.path }, { name: 'csv-import', status: report?.status });
  }

  private get purpose(): string {
    return `csv-job/1 ${ownerIn(this.context)}`;
  }

  private get path(): string {
    return pathOf(this.context.request.originalUrl);
  }
}
