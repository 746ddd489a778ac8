import { Injectable, type BeforeApplicationShutdown } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { JobQueue } from '../jobs/job-queue.js';
import { seesEveryTenant, tenantsInViewOf } from '../records/access/tenancy.js';
import { actAs, currentActor } from '../records/actor.js';
import { Settings } from '../settings/settings.js';
import { inBackground } from '../support/background.js';
import { Services } from '../support/services.js';
import type { Class } from '../support/types.js';
import { within } from '../support/within.js';
import { SendMail, type MailJob } from './mail-jobs.js';
import type { Mailer } from './mailer.js';
import { messageFrom, type Draft } from './message.js';
import { ownMailerIn } from './own-mailer.js';

/** Where all mail is handed in. */
@Injectable()
export class Outbox implements BeforeApplicationShutdown {
  private readonly pending = new Set<Promise<unknown>>();

  constructor(
    readonly services: Services,
    private readonly modules: ModulesContainer,
    private readonly settings: Settings,
  ) {}

  get ownMailer(): Mailer | undefined {
    return ownMailerIn(this.modules);
  }

  /** Outside production there is always the mail page. */
  get canDeliver(): boolean {
    return !this.settings.isProduction || Boolean(this.settings.get('SMTP_URL') ?? this.ownMailer);
  }

  /** Stores a job in the current unit of work. It belongs to the tenant and to no user, whose account may be closed meanwhile. */
  async add(draft: Draft, job: Class<MailJob> = SendMail): Promise<void> {
    const message = messageFrom(draft, this.settings.get('MAIL_FROM'));
    // An app's own mailer takes one address at a time.
    const batches = this.ownMailer ? message.recipients.map((address) => [address]) : [message.recipients];
    // The mail of someone who sees all tenants may be about any of them, and so is not their own tenant's.
    const tenants = seesEveryTenant() ? {} : tenantsInViewOf(currentActor());
    const items = new Map<unknown, unknown>(Object.entries(tenants));
    await actAs({ user: undefined, items }, async () => {
      for (const recipients of batches)
        await this.services.get(JobQueue).enqueue(job, { ...message, recipients });
    });
  }

  /** For work on a mail that goes on after its request. The app waits for it before it closes the database. */
  track(work: Promise<unknown>): void {
    const tracked = work.finally(() => this.pending.delete(tracked));
    this.pending.add(tracked);
    inBackground(tracked);
  }

  settled(): Promise<unknown> {
    return Promise.allSettled(this.pending);
  }

  async beforeApplicationShutdown(): Promise<void> {
    if (this.pending.size === 0) return;
    await within(this.settings.shutdownSeconds * 1000, this.settled(), () => undefined);
  }
}
