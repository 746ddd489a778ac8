import { Job, type JobContext } from '../jobs/job.js';
import { Services } from '../support/services.js';
import type { ImportOrder } from './import-order.js';

const HOURS = 3600;

/** A long import. Its payload goes when it fails, since by then its user may have sent the file again. */
@Job({
  name: 'purlin/import',
  attempts: 3,
  backoff: 2,
  timeout: 6 * HOURS,
  awaited: true,
  secret: true,
  alone: true,
})
export class ImportJob {
  constructor(private readonly services: Services) {}

  async run(order: ImportOrder, context: JobContext): Promise<void> {
    const { runImportJob } = await import('./run-import-job.js');
    await runImportJob(this.services, order, context);
  }
}
