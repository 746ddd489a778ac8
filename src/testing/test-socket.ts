import { once } from 'node:events';
import { PurlinError } from '../support/errors.js';
import { within } from '../support/within.js';

const LONGEST_SECONDS = 4;

interface Wire {
  send(text: string): void;
  close(): void;
}

/** A client of a gateway on `@nestjs/platform-ws`. It closes with the test's app. */
export class TestSocket {
  private readonly unread: { event: string; data: unknown }[] = [];
  private wake?: () => void;
  private isClosed = false;

  /** @internal */
  static async open(url: URL, headers: Record<string, string>): Promise<TestSocket> {
    const { WebSocket } = await import('ws');
    const wire = new WebSocket(url, { headers });
    const socket = new TestSocket(wire, new Promise((resolve) => wire.once('close', resolve)));
    wire.on('message', (text) => {
      socket.unread.push(JSON.parse(String(text)));
      socket.wake?.();
    });
    wire.once('close', () => {
      socket.isClosed = true;
      socket.wake?.();
    });
    // It closes after an error.
    wire.on('error', () => undefined);
    await once(wire, 'open').catch((cause: Error) => {
      throw new PurlinError(`No gateway at ${url.pathname} took the socket: ${cause.message}`);
    });
    return socket;
  }

  private constructor(
    private readonly wire: Wire,
    /** Gives the code that it was closed with. */
    readonly closed: Promise<number>,
  ) {}

  send(event: string, data?: unknown): void {
    this.wire.send(JSON.stringify({ event, data }));
  }

  /** The oldest message that has not been read, once there is one. */
  async next<T = unknown>(): Promise<{ event: string; data: T }> {
    if (this.unread.length === 0 && !this.isClosed)
      await within(LONGEST_SECONDS * 1000, new Promise<void>((wake) => (this.wake = wake)), () => undefined);
    const message = this.unread.shift();
    if (message) return message as { event: string; data: T };
    throw new PurlinError(
      this.isClosed ? 'The socket has been closed.' : `No message came in ${LONGEST_SECONDS} s.`,
    );
  }

  close(): void {
    this.wire.close();
  }
}
