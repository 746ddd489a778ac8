import { Injectable, Logger, type BeforeApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import type { Request } from 'express';
import type { RequestState } from '../context/request-state.js';
import { reportError } from '../errors/error-log.js';
import { withoutRestrictions } from '../records/actor.js';
import { Urls } from '../routing/urls.js';
import { Settings } from '../settings/settings.js';
import { Services } from '../support/services.js';
import { AccountRules, isShut } from './account.js';
import { Accounts } from './accounts.js';
import { defaultMailer, Mailer, type Mail } from '../mail/mailer.js';
import { Tickets } from './tickets.js';

/** The `@RouteName` of the page that a link leads to, with `?token=`. */
const RESET_ROUTE = 'reset-password';

export type WriteResetMail = (link: string, minutes: number) => Omit<Mail, 'to'>;

/** Mails the links by which people choose a new password. */
@Injectable()
export class ResetLinks implements OnModuleInit, BeforeApplicationShutdown {
  private readonly sending = new Set<Promise<void>>();
  private mailer?: Mailer;
  private origin?: string;

  constructor(
    private readonly services: Services,
    private readonly settings: Settings,
    private readonly rules: AccountRules,
    private readonly accounts: Accounts,
    private readonly tickets: Tickets,
  ) {}

  onModuleInit(): void {
    this.mailer = this.services.find(Mailer) ?? defaultMailer(this.settings);
    const url = this.settings.get('APP_URL');
    this.origin = url && new URL(url).origin;
    if (!this.areAvailable) {
      const missing = [!this.origin && 'APP_URL', !this.mailer && 'SMTP_URL'].filter(Boolean).join(' and ');
      new Logger('Purlin').warn(`Passwords cannot be reset by email until you set ${missing}.`);
    }
  }

  async beforeApplicationShutdown(): Promise<void> {
    await Promise.all(this.sending);
  }

  get areAvailable(): boolean {
    return this.mailer !== undefined && (this.origin !== undefined || !this.settings.isProduction);
  }

  /** Works after the answer has left, whose time and status then tell nothing of whether the account exists. */
  send(state: RequestState, email: string, write: WriteResetMail): void {
    const origin = this.origin ?? socketOriginOf(state.request);
    const { response } = state;
    const work = new Promise((resolve) => (response.closed ? resolve(null) : response.once('close', resolve)))
      .then(() => this.deliver(email, origin, write))
      .catch((error: unknown) => reportError(state, error))
      .finally(() => this.sending.delete(work));
    this.sending.add(work);
  }

  private async deliver(email: string, origin: string, write: WriteResetMail): Promise<void> {
    const account = await withoutRestrictions(() => this.accounts.findByEmail(email));
    if (!account || isShut(account)) return;
    const seconds = this.rules.resetLinkSeconds;
    const token = await this.tickets.issue('reset', account, seconds);
    const link = origin + this.services.get(Urls).route(RESET_ROUTE, { token });
    await this.mailer?.send({ ...write(link, Math.round(seconds / 60)), to: account.email });
  }
}

/** Where the server itself listens. The Host header is the requester's to choose, and would send the token there. */
function socketOriginOf({ socket }: Request): string {
  const address = (socket.localAddress ?? '127.0.0.1').replace(/^::ffff:/, '');
  const scheme = 'encrypted' in socket ? 'https' : 'http';
  return `${scheme}://${address.includes(':') ? `[${address}]` : address}:${socket.localPort}`;
}
