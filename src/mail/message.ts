import { randomUUID } from 'node:crypto';
import { types } from 'node:util';
import { UnprocessableEntityException } from '@nestjs/common';
import type { UnsetDocument } from '../pdf/press.js';
import { isAddress } from '../support/email-address.js';
import { PurlinError } from '../support/errors.js';
import { t } from '../support/translate.js';
import type { MailAttachment } from './mailer.js';

export const MESSAGE_FORMAT = 1;

/** One address, alone or with a name. */
export type Recipient = string | { name: string; address: string };

export interface Address {
  name: string;
  address: string;
}

export interface Envelope {
  to: Recipient | readonly Recipient[];
  cc?: Recipient | readonly Recipient[];
  bcc?: Recipient | readonly Recipient[];
  /** Default: `MAIL_FROM`. */
  from?: Recipient;
  replyTo?: Recipient;
  subject: string;
}

export interface Draft extends Envelope {
  text: string;
  html?: string;
  /** A document is set when the mail leaves, since that would take too long inside a transaction. */
  attachments?: readonly (MailAttachment | UnsetDocument)[];
}

/** A mail that has been checked. A job's payload is one of these. */
export interface Message<Attachment = MailAttachment | UnsetDocument> {
  format: number;
  id: string;
  date: Date;
  from?: Address;
  replyTo?: Address;
  to: Address[];
  cc: Address[];
  bcc: Address[];
  /** Those that it has yet to reach. */
  recipients: string[];
  subject: string;
  text: string;
  html?: string;
  attachments: Attachment[];
}

export type FinishedMessage = Message<MailAttachment>;

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+(; ?charset=[\w-]+)?$/;

/** Only texts and bytes are taken, since nodemailer would read an object as the name of a file or a URL. */
export function messageFrom(draft: Draft, sender = ''): Message {
  const [to, cc, bcc, [from], [replyTo]] = [draft.to, draft.cc, draft.bcc, draft.from, draft.replyTo].map(
    (given) => [given ?? []].flat().map(addressFrom),
  );
  const recipients = [...new Set([...to, ...cc, ...bcc].map(({ address }) => address))];
  if (recipients.length === 0)
    throw new UnprocessableEntityException(t('The mail cannot be sent, since it has no recipient.'));
  const domain = /@([a-z\d.-]+)>?\s*$/i.exec(from?.address ?? sender)?.[1] ?? 'localhost';
  return {
    format: MESSAGE_FORMAT,
    id: `<${randomUUID()}@${domain}>`,
    date: new Date(),
    ...{ from, replyTo, to, cc, bcc, recipients },
    subject: oneLine(textOf('subject', draft.subject)),
    text: textOf('text', draft.text),
    html: draft.html === undefined ? undefined : textOf('html', draft.html),
    attachments: (draft.attachments ?? []).map((each) => ('markup' in each ? each : attachmentFrom(each))),
  };
}

function addressFrom(given: Recipient): Address {
  const { name = '', address } = typeof given === 'object' && given ? given : { address: given };
  const trimmed = typeof address === 'string' ? address.trim() : address;
  if (isAddress(trimmed)) return { name: oneLine(String(name)), address: trimmed };
  // It usually comes from a record, which the user can correct.
  throw new UnprocessableEntityException(
    t('The mail cannot be sent, since “{text}” is not one email address.', {
      text: oneLine(String(address)).slice(0, 100),
    }),
  );
}

function attachmentFrom({ name, type, bytes, contentId }: MailAttachment): MailAttachment {
  if (!types.isUint8Array(bytes) || typeof name !== 'string')
    throw new PurlinError(
      'An attachment must be like { name, bytes }, with a Buffer. Read a file yourself first.',
    );
  return {
    name: name.replace(/[\p{Cc}\p{Bidi_Control}/\\]/gu, '_') || 'attachment',
    type: type === undefined || MEDIA_TYPE.test(type) ? type : 'application/octet-stream',
    bytes,
    contentId: contentId?.replace(/[^\w.@-]/g, ''),
  };
}

function textOf(part: string, value: unknown): string {
  if (typeof value === 'string') return value;
  throw new PurlinError(
    `A mail's ${part} must be a string, but is ${value === null ? 'null' : typeof value}.`,
  );
}

function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').trim();
}
