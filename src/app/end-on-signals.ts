import { Logger, type INestApplicationContext } from '@nestjs/common';
import { JobQueue } from '../jobs/job-queue.js';
import type { Drain } from '../operations/drain.js';

/** What shutdown hooks still get when requests or jobs have used up the limit. With the default limit, all ends within 30 s. */
const CLOSE_SECONDS = 3;

const logger = new Logger('Purlin');

/** Nest's own hooks would destroy modules first, under the requests that still need them, and have no time limit. */
export function endOnSignals(app: INestApplicationContext, seconds: number, drain?: Drain): void {
  let isEnding = false;
  const end = async (signal: string): Promise<void> => {
    const ms = seconds * 1000;
    const requests = drain?.(ms).then((cutOff) => {
      if (cutOff > 0) logger.warn(`Requests cut off after ${seconds} s (SHUTDOWN_SECONDS): ${cutOff}.`);
      return cutOff;
    });
    logger.log(
      `Stopping on ${signal}, once the ${drain ? 'requests in flight are answered' : 'running jobs have finished'}.`,
    );
    const [cutOff] = await Promise.all([requests, app.get(JobQueue).stop(ms)]);
    await (app.close as (signal: string) => Promise<void>)(signal);
    process.stdout.write('', () => process.exit(cutOff ? 1 : 0));
  };
  const giveUp = (): void => {
    logger.warn(
      `Stopping by force, ${CLOSE_SECONDS} s past SHUTDOWN_SECONDS: a shutdown hook, or a server that it waits for, has stalled.`,
    );
    process.exit(1);
  };
  const onSignal = (signal: string): void => {
    // Under npm, one Ctrl+C arrives twice.
    if (isEnding) return;
    isEnding = true;
    setTimeout(giveUp, (seconds + CLOSE_SECONDS) * 1000);
    end(signal).catch((error: unknown) => {
      logger.error(error);
      process.stdout.write('', () => process.exit(1));
    });
  };
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => onSignal(signal));
}
