import { load, type CheerioAPI } from 'cheerio';
import { definitionOf } from '../jobs/job.js';
import { JobQueue } from '../jobs/job-queue.js';
import { MAIL_JOBS } from '../mail/mail-jobs.js';
import { Mailbox } from '../mail/mailbox.js';
import type { MailAttachment } from '../mail/mailer.js';
import type { Address } from '../mail/message.js';
import { Outbox } from '../mail/outbox.js';
import type { Services } from '../support/services.js';

export interface SentMail {
  to: string[];
  cc: string[];
  bcc: string[];
  subject: string;
  text: string;
  html?: string;
  /** The parsed HTML. */
  readonly $: CheerioAPI;
  /** Without the pictures that the HTML shows. */
  attachments: MailAttachment[];
}

export async function sentMailOf(services: Services): Promise<SentMail[]> {
  await services.get(Outbox).settled();
  const machinery = await services.get(JobQueue).machinery();
  await machinery.runAwaited();
  const names = MAIL_JOBS.flatMap((job) => definitionOf(job)?.name ?? []);
  for (let run = await machinery.runNext(names); run; run = await machinery.runNext(names))
    if (run.failure) throw run.failure.error;

  // A mail may have left in several parts, each for some of its recipients.
  const messages = new Map(services.get(Mailbox).sent?.map((message) => [message.id, message]));
  const plain = (addresses: Address[]): string[] => addresses.map(({ address }) => address);
  return [...messages.values()].map(({ to, cc, bcc, subject, text, html, attachments }) => {
    const mail = {
      ...{ to: plain(to), cc: plain(cc), bcc: plain(bcc), subject, text, html },
      attachments: attachments.filter(({ contentId }) => !contentId),
    };
    return Object.defineProperty(mail, '$', { get: () => load(html ?? '') }) as SentMail;
  });
}
