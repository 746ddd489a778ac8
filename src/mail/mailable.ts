import { Inject } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import type { StoredFile } from '../model/stored-file.js';
import type { PdfDocument } from '../pdf/pdf.js';
import type { MailAttachment } from './mailer.js';
import type { Envelope } from './message.js';
import { Outbox } from './outbox.js';

export interface ComposedMail extends Envelope {
  /** Its name in the area's views/mail/. Default: that of the class in kebab case, without "Mail". */
  view?: string;
  /** Default: the first argument of `send`. */
  model?: unknown;
  /** More variables for the view. */
  data?: Record<string, unknown>;
  /** Each is `pdf(record)`, the value of a file field, or `{ name, bytes }`. A blank is passed over. */
  attachments?: readonly (PdfDocument | StoredFile | MailAttachment | null | undefined)[];
}

/**
 * A kind of mail, with a view. Make it a provider of an area, inject it, and call `send`.
 *
 * @example
 * \@Injectable()
 * export class InvoiceMail extends Mailable {
 *   compose(invoice: Invoice): ComposedMail {
 *     return { to: invoice.customer.email, subject: t('Your invoice'), attachments: [pdf(invoice)] };
 *   }
 * }
 */
export abstract class Mailable {
  /** @internal As a property, so that a subclass has its constructor to itself. */
  @Inject(Outbox) private readonly purlinOutbox!: Outbox;

  abstract compose(...values: never[]): ComposedMail | Promise<ComposedMail>;

  /** Renders the mail now, as the current actor. It leaves once the current unit of work has been committed. */
  async send(...values: Parameters<this['compose']>): Promise<void> {
    const { purlinOutbox: outbox } = this;
    const { draftOf } = await import('./render-mail.js');
    const composed = await this.compose(...(values as never[]));
    await outbox.add(await draftOf(outbox.services, this, { model: values[0], ...composed }));
  }
}

/** @internal */
export function hasMailables(modules: ModulesContainer): boolean {
  return [...modules.values()].some(({ providers }) =>
    [...providers.values()].some(({ metatype }) => metatype?.prototype instanceof Mailable),
  );
}
