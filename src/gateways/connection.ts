import type { EventEmitter } from 'node:events';
import type { IncomingMessage } from 'node:http';
import type { Topic } from '../changes/changes.js';
import type { RequestState } from '../context/request-state.js';
import { signInTopicsOf } from '../live/sign-in-topics.js';
import { tenantsOf } from '../records/access/tenancy.js';
import { currentRequest, type CurrentRequest, type User } from '../support/current-request.js';

/** A client of ws, or of Socket.IO. */
export interface Client extends EventEmitter {
  close?(code: number, reason: string): void;
  terminate?(): void;
  ping?(): void;
  request?: IncomingMessage;
  disconnect?(closesConnection: boolean): void;
  conn?: { close(): void };
}

/** The codes that a client sees. After those below 4000, it is worth connecting again. */
const CLOSINGS = {
  stopping: [1001, 'The server is stopping.'],
  unavailable: [1013, 'Try again later.'],
  signedOut: [4401, 'The sign-in has ended, or its rights have changed.'],
  tooMany: [4429, 'Too many sockets are open.'],
} as const;

export type Closing = keyof typeof CLOSINGS;

export function closeClient(client: Client, closing: Closing): void {
  const [code, reason] = CLOSINGS[closing];
  if (client.close) client.close(code, reason);
  // Socket.IO's client comes back by itself, unless it was sent away.
  else if (code < 4000) client.conn?.close();
  else client.disconnect?.(true);
}

/** One open socket, and the user that it acts as. */
export class Connection {
  readonly topics: Topic[];
  private readonly actor: CurrentRequest & { user: User | undefined };
  private readonly rights: string;
  private checking: Promise<boolean> = Promise.resolve(true);
  private nextCheck?: Promise<boolean>;
  private owesPong = false;
  private isClosed = false;

  constructor(
    private readonly client: Client,
    state: RequestState,
    private readonly identify: () => Promise<RequestState | number>,
  ) {
    const { user, messages, language, limits, services } = state;
    this.actor = {
      user,
      messages,
      language,
      limits,
      services,
      items: new Map(),
      confirm: () => this.confirm(),
    };
    this.rights = rightsOf(state);
    this.topics = signInTopicsOf(state);
    if (!client.ping) return;
    // With ws, a gateway may listen to the client itself.
    const emit = client.emit.bind(client);
    client.emit = (...args: Parameters<Client['emit']>) => this.run(() => emit(...args));
    client.on('pong', () => (this.owesPong = false));
  }

  run<T>(work: () => T): T {
    return currentRequest.run(this.actor, work);
  }

  /** Whether the sign-in still holds; if not, the socket is closed. A check that has begun already is too old to tell. */
  confirm(): Promise<boolean> {
    return (this.nextCheck ??= this.checking.then(() => {
      this.nextCheck = undefined;
      return (this.checking = this.check());
    }));
  }

  /** Keeps proxies from hanging up, and drops a client that has gone or does not read. Socket.IO does that itself. */
  beat(): void {
    if (this.owesPong) return this.client.terminate?.();
    this.owesPong = this.client.ping !== undefined;
    this.client.ping?.();
  }

  close(closing: Closing): void {
    if (!this.isClosed) closeClient(this.client, closing);
    this.isClosed = true;
  }

  private async check(): Promise<boolean> {
    if (this.isClosed) return false;
    const state = await this.identify();
    if (state === 503) this.close('unavailable');
    else if (typeof state === 'number' || rightsOf(state) !== this.rights) this.close('signedOut');
    else this.actor.user = state.user;
    return !this.isClosed;
  }
}

/** A gateway may have put the client in a room on the strength of these. */
function rightsOf(state: RequestState): string {
  return JSON.stringify([state.user?.id, state.user?.roles, tenantsOf(state)]);
}
