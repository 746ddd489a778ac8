import { Injectable } from '@nestjs/common';
import { type ComposedMail, Mailable, pdf, t } from 'purlin';
import type { Invoice } from '../models/invoice.js';

@Injectable()
export class InvoiceMail extends Mailable {
  compose(invoice: Invoice): ComposedMail {
    const { customer, number } = invoice;
    return {
      to: { name: customer.name, address: customer.email },
      subject: t('Invoice {number}', { number }),
      attachments: [pdf(invoice)],
    };
  }
}
