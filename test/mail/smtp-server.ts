import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { simpleParser, type ParsedMail } from 'mailparser';
import { SMTPServer } from 'smtp-server';

export interface Received {
  /** Those of the envelope. */
  recipients: string[];
  mail: ParsedMail;
}

/** A mail server on loopback, which keeps what it is sent. */
export class MailServer {
  url = '';
  /** Every mail that was transmitted, taken or not. */
  readonly received: Received[] = [];
  /** The code with which to refuse each of these recipients. */
  readonly refusals = new Map<string, number>();
  /** Decides on a transmitted mail. It may throw a `refusal`, or never end. */
  judge?: (mail: ParsedMail) => unknown;

  private readonly server = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onRcptTo: ({ address }, _session, done) => {
      const code = this.refusals.get(address);
      done(code ? refusal(code, 'Not for this mailbox') : undefined);
    },
    onData: (stream, { envelope }, done) => {
      simpleParser(stream, { skipHtmlToText: true, keepCidLinks: true })
        .then((mail) => {
          this.received.push({ mail, recipients: envelope.rcptTo.map(({ address }) => address) });
          return this.judge?.(mail);
        })
        .then(() => done(), done);
    },
  });

  async start() {
    // A client that hangs up is no fault of the server's.
    this.server.on('error', () => undefined);
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.url = `smtp://127.0.0.1:${(this.server.server.address() as AddressInfo).port}`;
    return this;
  }

  get connections() {
    return this.server.connections.size;
  }

  reset() {
    this.received.length = 0;
    this.refusals.clear();
    this.judge = undefined;
  }

  stop() {
    return new Promise<void>((resolve) => this.server.close(resolve));
  }
}

export function refusal(responseCode: number, text: string) {
  return Object.assign(new Error(text), { responseCode });
}
