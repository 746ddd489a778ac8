import { createTransport } from 'nodemailer';
import { PermanentJobError } from '../jobs/job.js';
import { trustedAuthorities } from '../settings/authorities.js';
import type { Settings } from '../settings/settings.js';
import { messageOf } from '../support/errors.js';
import type { FinishedMessage } from './message.js';

interface Rejection {
  recipient?: string;
  response?: string;
  responseCode?: number;
}

/** The recipients that a server left out, when it took the mail for others. */
export interface Leftovers {
  deferred: string[];
  /** Each with the server's reason. */
  refusals: string[];
}

export async function sendBySmtp(
  settings: Settings,
  message: FinishedMessage,
  signal: AbortSignal,
): Promise<Leftovers> {
  const { id, date, replyTo, to, cc, recipients, subject, text, html, attachments } = message;
  const from = message.from ?? settings.get('MAIL_FROM');
  const transport = createTransport({
    url: settings.get('SMTP_URL'),
    tls: { ...trustedAuthorities(settings) },
    disableFileAccess: true,
    disableUrlAccess: true,
    // A server that has stalled would not answer a goodbye either, and the open socket would keep the process alive.
    socketCloseTimeout: 0,
  });
  try {
    const { rejectedErrors = [] } = await transport.sendMail({
      ...{ messageId: id, date, from, replyTo, to, cc, subject, text, html, signal },
      // As objects, addresses are not read as lists of them.
      envelope: { from, to: recipients.map((address) => ({ name: '', address })) },
      attachments: attachments.map(({ name, type, bytes, contentId }) => ({
        filename: name,
        contentType: type,
        content: Buffer.from(bytes),
        cid: contentId,
      })),
    });
    const rejections: Rejection[] = rejectedErrors;
    return {
      deferred: rejections.filter((each) => !isPermanent(each)).map(({ recipient }) => String(recipient)),
      refusals: rejections.filter(isPermanent).map(({ recipient, response }) => `${recipient}: ${response}`),
    };
  } catch (cause) {
    const what = `the mail to ${recipients.join(', ')}: ${messageOf(cause)}`;
    if (isPermanent(cause as Rejection))
      throw new PermanentJobError(`The server at SMTP_URL refused ${what}`);
    throw new Error(`The server at SMTP_URL did not take ${what}`, { cause });
  } finally {
    transport.close();
  }
}

function isPermanent({ responseCode = 0 }: Rejection): boolean {
  return responseCode >= 500;
}
