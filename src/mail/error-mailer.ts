import { hash } from 'node:crypto';
import { hostname } from 'node:os';
import { Logger } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Alert } from '../errors/error-alerts.js';
import { traceOf } from '../errors/error-log.js';
import { limiterFor } from '../instances/limiters.js';
import { Settings } from '../settings/settings.js';
import { messageOf } from '../support/errors.js';
import type { Services } from '../support/services.js';
import { SendErrorMail } from './mail-jobs.js';
import { messageFrom, type Draft } from './message.js';
import { Outbox } from './outbox.js';
import { withoutSecrets } from './without-secrets.js';

const HOUR = 3600;
const MOST_IN_AN_HOUR = 10;
const LONGEST_TRACE = 8000;

const logger = new Logger('Mail');

/** Mails each kind of error once in an hour, and only so many in all. */
export class ErrorMailer {
  /** Spares the shared count a storm of errors, and stands in for it while that is away. */
  private readonly nextTimes = new LRUCache<string, number>({ max: 1000 });
  private sentTimes: number[] = [];

  constructor(
    private readonly services: Services,
    private readonly to: readonly string[],
    private readonly stopping: AbortSignal,
  ) {}

  async send(alert: Alert): Promise<void> {
    const [kind, now] = [kindOf(alert), Date.now()];
    if ((this.nextTimes.get(kind) ?? 0) > now) return;
    this.nextTimes.set(kind, now + HOUR * 1000);
    if (!(await this.isFirstAnywhere(kind))) return;
    this.sentTimes = this.sentTimes.filter((time) => time > now - HOUR * 1000);
    if (this.sentTimes.length >= MOST_IN_AN_HOUR) return;
    this.sentTimes.push(now);

    const draft = this.draftFor(alert);
    await this.services
      .get(Outbox)
      .add(draft, SendErrorMail)
      // The error may well be that the database is away.
      .catch(() => this.sendAtOnce(draft))
      .catch((error: unknown) =>
        logger.error(`An error could not be mailed to ERROR_MAIL_TO: ${messageOf(error)}`),
      );
  }

  private async isFirstAnywhere(kind: string): Promise<boolean> {
    const count = (keyPrefix: string, points: number, key: string): Promise<unknown> =>
      limiterFor(this.services, { keyPrefix, points, duration: HOUR }).consume(key);
    try {
      await count('purlin-error-mail', 1, kind);
      await count('purlin-error-mails', MOST_IN_AN_HOUR, 'all');
      return true;
    } catch (refusal) {
      return (refusal as { msBeforeNext?: number }).msBeforeNext === undefined;
    }
  }

  private sendAtOnce(draft: Draft): Promise<void> {
    const message = messageFrom(draft, this.services.get(Settings).get('MAIL_FROM'));
    return this.services.get(SendErrorMail).run(message, { signal: this.stopping });
  }

  private draftFor({ error, reference, request, job }: Alert): Draft {
    const settings = this.services.get(Settings);
    // The route's pattern, since a value in the path may be a secret.
    const place = request ? `${request.method} ${request.route?.path ?? '(no route)'}` : `the job ${job}`;
    const site = URL.parse(settings.get('APP_URL') ?? '')?.host ?? hostname();
    const text = [
      `Where: ${place}, on ${hostname()}`,
      `When: ${new Date().toISOString()}`,
      `Reference in the log: ${reference}`,
      '',
      withoutSecrets(traceOf(error), settings, request).slice(0, LONGEST_TRACE),
      '',
      `This error is mailed once in an hour, and at most ${MOST_IN_AN_HOUR} errors are. The log has them all.`,
    ];
    return { to: this.to, subject: `[${site}] Error in ${place}`, text: text.join('\n') };
  }
}

/** By where it was thrown, since its message may differ each time. */
function kindOf({ error, job }: Alert): string {
  const frames = traceOf(error).match(/^\s+at .*/gm) ?? [];
  return hash(
    'sha256',
    JSON.stringify([job, (error as Error | undefined)?.name, frames.slice(0, 3)]),
    'base64url',
  );
}
