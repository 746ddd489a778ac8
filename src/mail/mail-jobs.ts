import { Injectable } from '@nestjs/common';
import { Job, PermanentJobError, type JobContext } from '../jobs/job.js';
import { messageOf } from '../support/errors.js';
import { Services } from '../support/services.js';
import type { Class } from '../support/types.js';
import type { Message } from './message.js';

const TIMEOUT = 120;

@Injectable()
export abstract class MailJob {
  constructor(private readonly services: Services) {}

  async run(message: Message, { signal }: Pick<JobContext, 'signal'>): Promise<void> {
    const { deliver } = await import('./deliver.js');
    await deliver(this.services, message, { signal, job: this.constructor as Class<MailJob> });
  }
}

/** Its attempts span half a day. */
@Job({ name: 'purlin/mail', attempts: 8, timeout: TIMEOUT })
export class SendMail extends MailJob {}

/** For a link that lets its holder in. Somebody is waiting for it, and it soon expires. */
@Job({ name: 'purlin/secret-mail', attempts: 4, timeout: TIMEOUT, secret: true, awaited: true })
export class SendSecretMail extends MailJob {
  override async run(message: Message, context: Pick<JobContext, 'signal'>): Promise<void> {
    try {
      await super.run(message, context);
    } catch (error) {
      // A server may quote the link that it objects to, and administrators can read a job's error.
      const words = message.text.match(/[\w-]{20,}/g) ?? [];
      const said = words.reduce((text, word) => text.replaceAll(word, '…'), messageOf(error));
      throw new (error instanceof PermanentJobError ? PermanentJobError : Error)(said);
    }
  }
}

/** Its own failure is never mailed. */
@Job({ name: 'purlin/error-mail', attempts: 5, timeout: TIMEOUT })
export class SendErrorMail extends MailJob {}

export const MAIL_JOBS = [SendMail, SendSecretMail, SendErrorMail];
