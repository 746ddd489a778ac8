import { randomBytes } from 'node:crypto';
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable, Logger } from '@nestjs/common';
import type { Express } from 'express';
import { isLocal } from '../http/caller.js';
import { decodePayload, encodePayload } from '../jobs/payload.js';
import { originOf } from '../routing/origin.js';
import { RouteMatcher } from '../routing/route-matcher.js';
import { Urls } from '../routing/urls.js';
import { Settings } from '../settings/settings.js';
import { Services } from '../support/services.js';
import { MESSAGE_FORMAT, type FinishedMessage } from './message.js';

const PATH = '/_purlin/mail';
const MOST_KEPT = 50;

/** Outside production, keeps the mail that has nowhere to go. It is in files, which a worker and a restarted app share. */
@Injectable()
export class Mailbox {
  /** The test kit's. When it is set, all mail that leaves is noted here, and no file is written. */
  sent?: FinishedMessage[];

  constructor(
    private readonly services: Services,
    private readonly settings: Settings,
  ) {}

  get url(): string {
    return this.services.get(Urls).basePath + PATH;
  }

  /** The page asks for no sign-in and shows reset links, so it is only for someone at this machine. */
  addRoute(server: Express): void {
    if (this.settings.isProduction) return;
    server.get(this.url, (request, _response, next) => {
      if (!isLocal(request) || this.services.get(RouteMatcher).actionFor(request)) return next();
      import('./mail-page.js')
        .then(({ answerMailPage }) => answerMailPage(request, this.services, this))
        .catch(next);
    });
  }

  async receive(message: FinishedMessage, wasSent: boolean): Promise<void> {
    if (this.sent) return void this.sent.push(message);
    if (wasSent) return;
    const key = `${Date.now()}-${randomBytes(4).toString('hex')}`;
    const file = join(this.folder, key);
    await mkdir(this.folder, { recursive: true });
    await writeFile(`${file}.part`, encodePayload(message, 'A mail'), { mode: 0o600 });
    await rename(`${file}.part`, `${file}.json`);
    for (const old of (await this.keys()).slice(MOST_KEPT))
      await rm(join(this.folder, `${old}.json`), { force: true });
    const { recipients, subject, text, html } = message;
    new Logger('Mail').log(
      `Not sent, since SMTP_URL is not set. See ${originOf(this.services)}${this.url}?key=${key}\n` +
        `To: ${recipients.join(', ')}\nSubject: ${subject}${html === undefined ? `\n\n${text}` : ''}`,
    );
  }

  /** By their keys, the newest first. */
  async all(): Promise<Map<string, FinishedMessage>> {
    const messages = new Map<string, FinishedMessage>();
    for (const key of await this.keys()) {
      // Another process may have cleared it away by now.
      const text = await readFile(join(this.folder, `${key}.json`), 'utf8').catch(() => '');
      const message = decodePayload(text) as FinishedMessage | undefined;
      if (message?.format === MESSAGE_FORMAT) messages.set(key, message);
    }
    return messages;
  }

  private async keys(): Promise<string[]> {
    const names = await readdir(this.folder).catch((): string[] => []);
    return names
      .flatMap((name) => /^(\d+-\w+)\.json$/.exec(name)?.[1] ?? [])
      .sort()
      .reverse();
  }

  private get folder(): string {
    return join(this.settings.root, 'data', 'mail');
  }
}
