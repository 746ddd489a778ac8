import type { Provider } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { ErrorAlerts } from '../errors/error-alerts.js';
import { ErrorMail } from './error-mail.js';
import { MAIL_JOBS } from './mail-jobs.js';
import { Mailbox } from './mailbox.js';
import { Mailer } from './mailer.js';
import { Outbox } from './outbox.js';
import { mailerFor } from './own-mailer.js';

export const mailProviders: Provider[] = [
  ...[Outbox, Mailbox, ...MAIL_JOBS],
  { provide: ErrorAlerts, useClass: ErrorMail },
  {
    provide: Mailer,
    inject: [ModulesContainer, Outbox],
    useFactory: (modules: ModulesContainer, outbox: Outbox) => mailerFor(modules, (mail) => outbox.add(mail)),
  },
];
