import { AsyncResource } from 'node:async_hooks';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { ErrorAlerts, type Alert } from '../errors/error-alerts.js';
import { definitionOf } from '../jobs/job.js';
import { JobQueue } from '../jobs/job-queue.js';
import { itemsIn } from '../settings/checks.js';
import { Settings } from '../settings/settings.js';
import { Services } from '../support/services.js';
import type { ErrorMailer } from './error-mailer.js';
import { SendErrorMail } from './mail-jobs.js';
import { Outbox } from './outbox.js';

/** With `ERROR_MAIL_TO`, passes the unexpected errors of requests and jobs on to be mailed. */
@Injectable()
export class ErrorMail extends ErrorAlerts implements OnModuleInit, OnModuleDestroy {
  private readonly recipients: string[];
  private mailer?: Promise<ErrorMailer>;
  private readonly stopping = new AbortController();
  /** The mail must not join the transaction that has just failed, nor belong to its tenant. */
  private readonly outside = new AsyncResource('ErrorMail');

  constructor(
    private readonly services: Services,
    settings: Settings,
  ) {
    super();
    this.recipients = itemsIn(settings.get('ERROR_MAIL_TO'));
  }

  onModuleInit(): void {
    if (this.recipients.length === 0) return;
    this.services.get(JobQueue).onFailure(({ id, name, error }) => {
      if (name !== definitionOf(SendErrorMail)?.name) this.raise({ error, reference: id, job: name });
    });
  }

  onModuleDestroy(): void {
    this.stopping.abort();
  }

  raise(alert: Alert): void {
    if (this.recipients.length === 0) return;
    this.outside.runInAsyncScope(() => {
      this.mailer ??= import('./error-mailer.js').then(
        ({ ErrorMailer }) => new ErrorMailer(this.services, this.recipients, this.stopping.signal),
      );
      this.services.get(Outbox).track(this.mailer.then((mailer) => mailer.send(alert)));
    });
  }
}
