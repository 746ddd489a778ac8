export interface MailAttachment {
  /** What it is saved as. */
  name: string;
  /** Default: from the name's extension. */
  type?: string;
  bytes: Uint8Array;
  /** Set for a picture that the HTML shows as `cid:` and this. */
  contentId?: string;
}

export interface Mail {
  /** One address. */
  to: string;
  subject: string;
  text: string;
  html?: string;
  cc?: readonly string[];
  bcc?: readonly string[];
  /** Default: `MAIL_FROM`. */
  from?: string;
  replyTo?: string;
  attachments?: readonly MailAttachment[];
  /** Purlin sets it for an app's own `Mailer`, to the same value in each attempt. */
  messageId?: string;
}

/**
 * Sends mail. The one that Purlin provides stores it in the current unit of work, and a job delivers it.
 * Provide this class in any module to deliver mail in your own way.
 *
 * @example
 * await this.mailer.send({ to: customer.email, subject: 'Thank you', text: 'Your order has arrived.' });
 */
export abstract class Mailer {
  abstract send(mail: Mail): Promise<void>;
}
