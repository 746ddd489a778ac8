import { Logger, type Type } from '@nestjs/common';
import { JobQueue } from '../jobs/job-queue.js';
import { Settings } from '../settings/settings.js';
import { endOnSignals } from './end-on-signals.js';
import { exitOnMistake, openApp } from './open-app.js';

/** Runs the app's jobs until a signal ends the process. Nothing listens for requests. */
export async function startWorker(module: Type): Promise<void> {
  const { app } = await openApp(module).catch(exitOnMistake);
  const [settings, jobs] = [app.get(Settings), app.get(JobQueue)];
  await app.init().catch(exitOnMistake);
  endOnSignals(app, settings.shutdownSeconds);
  await jobs.start();
  jobs.wake();
  // No server keeps the process alive, and the worker's own timers do not.
  setInterval(() => undefined, 2 ** 30);
  new Logger('Purlin').log(`Working the jobs, ${settings.redisUrl ? 'through Redis' : 'from the database'}.`);
}
