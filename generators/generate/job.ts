import { kebabCase } from 'change-case';
import { parseCron } from '../../src/jobs/schedules.js';
import { PurlinError } from '../../src/support/errors.js';
import { App } from '../app/app.js';
import { classNameFor } from '../app/names.js';
import type { Plan, WriteOptions } from '../plan/plan.js';
import { writePlans } from '../plan/writer.js';
import { APP_MODULE, areaFileOf, planArea } from '../scaffold/area.js';

/** The file and its test import these. */
const TAKEN = ['Job', 'Jobs', 'Logger', 'AppModule'];

type Options = WriteOptions & { area?: string; cron?: string };

export async function generateJob(given: string, options: Options): Promise<void> {
  const name = classNameFor(given, 'a job');
  if (TAKEN.includes(name))
    throw new PurlinError(
      `A job cannot be called ${name}. Name it after what it does, such as SendReminder.`,
    );
  const app = new App();
  const area = options.area ?? app.currentArea;
  await writePlans(app.root, [planArea(app, area), planJob(app, area, name, options)], options);
}

function planJob(app: App, area: string, name: string, given: Options): Plan {
  const subject = { area, name };
  const stem = kebabCase(name);
  const job = { name, file: `areas/${area}/jobs/${stem}.job.ts` };
  const rival = app.records.all.find(
    (record) => record.name === name && (record.area === area) !== Boolean(record.options.job),
  );
  if (rival) {
    const what = rival.options.job ? 'a job' : 'something else';
    throw new PurlinError(`The area ${rival.area} has ${what} called ${name}. Choose another name.`);
  }
  const options = {
    job: true,
    cron: given.cron ?? (app.records.of(subject).options.cron as string | undefined),
  };
  const context = { job, options, appModule: APP_MODULE, wait: options.cron && waitFor(options.cron, name) };
  return {
    subject,
    files: [
      app.templates.render('job/job.ts', job.file, context),
      app.templates.render('job/spec.ts', `test/${area}/${stem}.job.spec.ts`, context),
    ],
    registrations: [{ file: areaFileOf(area), list: 'providers', symbol: job }],
    options,
    notes: app.has('areas/account/controllers/jobs.controller.ts')
      ? []
      : ["For the administrators' page of jobs, run: purlin generate auth"],
  };
}

/** As code: a stretch in which the schedule is sure to fire, whenever the test runs. */
function waitFor(cron: string, name: string): string {
  parseCron(cron, 'UTC', name);
  const firesDaily = /^(\S+\s+){2,3}\*\s+\*\s+\*$/.test(cron.trim());
  // Only the 29th of February is rarer than once a year.
  return firesDaily ? 'days: 1' : `years: ${cron.includes('29') ? 8 : 1}`;
}
