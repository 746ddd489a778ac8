import { ForbiddenException, HttpException } from '@nestjs/common';
import { ActionGuards } from '../authorization/action-guards.js';
import { RouteContext } from '../context/route-context.js';
import { stateWithoutRequest } from '../context/state-without-request.js';
import { isOutage, UnknownOutcomeError } from '../databases/outages.js';
import { reportError } from '../errors/error-log.js';
import type { JobContext } from '../jobs/job.js';
import { currentActor } from '../records/actor.js';
import { RouteTable } from '../routing/route-table.js';
import { PurlinError } from '../support/errors.js';
import type { Services } from '../support/services.js';
import { t } from '../support/translate.js';
import { importDeclaredBy } from './destination.js';
import { ImportFile } from './import-file.js';
import { nameOfAction, ORDER_FORMAT, type ImportOrder } from './import-order.js';
import { Importer } from './importer.js';
import { CsvRefusal } from './problem.js';
import { refusedReport, reportOfRefusal, type CsvReport } from './report.js';

/**
 * The job is marked done in the transaction that saves the rows. So one whose worker is killed has saved nothing,
 * and can start again. What came of it is its result, for the page that waits.
 */
export async function runImportJob(services: Services, order: ImportOrder, job: JobContext): Promise<void> {
  const action = services.get(RouteTable).actions.find((each) => nameOfAction(each) === order.action);
  const declared = action && order.format === ORDER_FORMAT && importDeclaredBy(action, order.model);
  // An instance of another release may have it, so this is tried again.
  if (!declared) throw new PurlinError(`This release of the app has no import at ${order.action}.`);
  const state = stateWithoutRequest(services, { ...order.request, user: currentActor().user });
  const context = new RouteContext(state, action, order.routeValues);

  const run = async (): Promise<void> => {
    if (context.user && !(await context.get(ActionGuards).mayAllow(context)))
      throw new ForbiddenException(t('Your account does not have the right to do this.'));
    const file = await ImportFile.stored(context, order.file);
    const importer = await Importer.open(
      file.bytes,
      declared.destinationOf(context),
      order.style,
      declared.limits,
    );
    let isFinished = false;
    const report = await importer.run({
      preview: order.preview,
      async transact(save, result) {
        await file.spend(() => save().then(() => job.finish(result)));
        isFinished = true;
      },
      onProgress(progress) {
        job.signal.throwIfAborted();
        job.report(progress);
      },
    });
    if (report.outcome === 'unknown') throw new UnknownOutcomeError(report.transactionId);
    if (!isFinished) await job.finish(report);
    if (report.outcome === 'imported') await file.discard();
  };

  try {
    await run();
  } catch (error) {
    if (job.signal.aborted || isOutage(error) || error instanceof UnknownOutcomeError) throw error;
    await job.finish(await reportOf(error, context));
  }
}

async function reportOf(error: unknown, { state }: RouteContext): Promise<CsvReport> {
  if (error instanceof CsvRefusal) return reportOfRefusal(error);
  if (error instanceof HttpException) return refusedReport(error.getStatus(), { message: error.message });
  await reportError(state, error);
  const message = t('The import failed. The error has been logged with the reference {reference}.', {
    reference: state.reference,
  });
  return refusedReport(500, { message });
}
