import { ModulesContainer } from '@nestjs/core';
import { PermanentJobError, type Runnable } from '../jobs/job.js';
import { Jobs } from '../jobs/jobs.js';
import { Printer } from '../pdf/printer.js';
import { Settings } from '../settings/settings.js';
import { PurlinError } from '../support/errors.js';
import type { Services } from '../support/services.js';
import type { Class } from '../support/types.js';
import { Mailbox } from './mailbox.js';
import type { Mail } from './mailer.js';
import { MESSAGE_FORMAT, type FinishedMessage, type Message } from './message.js';
import { ownMailerIn } from './own-mailer.js';

const DEFERRED_SECONDS = 60;

interface Attempt {
  signal: AbortSignal;
  /** Takes the recipients that the server has put off. */
  job: Class<Runnable>;
}

/** Through the app's own mailer, or else SMTP, or else into the mail page. */
export async function deliver(services: Services, stored: Message, { signal, job }: Attempt): Promise<void> {
  if (stored.format !== MESSAGE_FORMAT)
    throw new PurlinError('A later release of Purlin stored this mail. Upgrade.');
  const [settings, own] = [services.get(Settings), ownMailerIn(services.get(ModulesContainer))];
  const isSent = own !== undefined || settings.get('SMTP_URL') !== undefined;
  if (!isSent && settings.isProduction)
    throw new PermanentJobError(
      'Mail cannot be sent, since SMTP_URL is not set. Set it and MAIL_FROM, and retry this job.',
    );

  const message = await withDocuments(services, stored, signal);
  if (own) {
    for (const address of message.recipients) await own.send(mailTo(address, message));
  } else if (isSent) {
    const { deferred, refusals } = await (await import('./smtp.js')).sendBySmtp(settings, message, signal);
    if (deferred.length > 0)
      await services
        .get(Jobs)
        .enqueue(job, { ...message, recipients: deferred } as never, { delay: DEFERRED_SECONDS });
    if (refusals.length > 0)
      throw new PermanentJobError(
        `The mail server took the mail for some recipients, but refused ${refusals.join('; ')}`,
      );
  }
  await services.get(Mailbox).receive(message, isSent);
}

async function withDocuments(
  services: Services,
  message: Message,
  signal: AbortSignal,
): Promise<FinishedMessage> {
  const attachments = [];
  for (const each of message.attachments)
    attachments.push('markup' in each ? await (await services.get(Printer).press()).set(each, signal) : each);
  return { ...message, attachments };
}

function mailTo(to: string, { id, subject, text, html, from, replyTo, attachments }: FinishedMessage): Mail {
  return {
    to,
    subject,
    text,
    html,
    from: from?.address,
    replyTo: replyTo?.address,
    attachments,
    messageId: id,
  };
}
