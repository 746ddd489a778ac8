import { Logger } from '@nestjs/common';
import type { Settings } from '../settings/settings.js';

export interface Mail {
  /** One address. */
  to: string;
  subject: string;
  text: string;
  html?: string;
}

/** Sends mail. Provide this class in any module to replace SMTP and the log. */
export abstract class Mailer {
  abstract send(mail: Mail): Promise<void>;
}

/** SMTP where `SMTP_URL` is set; else the log, but not in production, whose log must hold no reset link. */
export function defaultMailer(settings: Settings): Mailer | undefined {
  const url = settings.get('SMTP_URL');
  if (url) return new SmtpMailer(url, settings.get('MAIL_FROM'));
  return settings.isProduction ? undefined : new LogMailer();
}

class SmtpMailer extends Mailer {
  constructor(
    private readonly url: string,
    private readonly from: string | undefined,
  ) {
    super();
  }

  async send({ to, subject, text, html }: Mail): Promise<void> {
    const { createTransport } = await import('nodemailer');
    // As an object, the address is not read as a list of them.
    await createTransport(this.url).sendMail({
      from: this.from,
      to: { name: '', address: to },
      subject,
      text,
      html,
    });
  }
}

class LogMailer extends Mailer {
  private readonly logger = new Logger('Mail');

  async send({ to, subject, text }: Mail): Promise<void> {
    this.logger.log(`Not sent, since SMTP_URL is not set.\nTo: ${to}\nSubject: ${subject}\n\n${text}`);
  }
}
