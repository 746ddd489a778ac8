import type { IncomingMessage } from 'node:http';
import type { OnModuleDestroy, OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { ChangeFeed } from '../changes/change-feed.js';
import type { Changes } from '../changes/changes.js';
import type { RequestState } from '../context/request-state.js';
import { UserSource } from '../context/user.js';
import { ConnectionCounts } from '../live/connection-counts.js';
import type { LiveOptions } from '../live/options.js';
import { onDrain } from '../operations/drain.js';
import { PipelineInterceptor } from '../pipeline/pipeline-interceptor.js';
import { Settings } from '../settings/settings.js';
import { inBackground } from '../support/background.js';
import type { Services } from '../support/services.js';
import { closeClient, Connection, type Client } from './connection.js';
import { Handshakes } from './handshake.js';
import type { GatewayOptions } from './options.js';
import { asWsException } from './ws-exception.js';

const BEAT_MS = 15_000;

/** The open sockets of all the app's gateways. */
export class Sockets implements OnModuleInit, OnModuleDestroy {
  private readonly handshakes: Handshakes;
  private readonly counts: ConnectionCounts;
  private readonly admitted = new WeakMap<IncomingMessage, RequestState>();
  private readonly connections = new WeakMap<Client, Connection | undefined>();
  private readonly current = new Set<Connection>();
  private beating?: NodeJS.Timeout;
  private isClosed = false;

  constructor(
    private readonly services: Services,
    private readonly options: GatewayOptions,
    private readonly live: LiveOptions,
  ) {
    this.handshakes = new Handshakes(services);
    this.counts = new ConnectionCounts(live);
  }

  get basePath(): string {
    return this.services.get(Settings).basePath;
  }

  onModuleInit(): void {
    const { httpAdapter } = this.services.get(HttpAdapterHost);
    if (!httpAdapter) return;
    this.handshakes.addRoute();
    this.services.get(PipelineInterceptor).errorForSocket = asWsException;
    onDrain(httpAdapter.getHttpServer(), () => this.onModuleDestroy());
  }

  onModuleDestroy(): void {
    this.isClosed = true;
    clearInterval(this.beating);
    for (const connection of this.current) connection.close('stopping');
  }

  /** 200, or the status that the handshake is refused with. */
  async admit(handshake: IncomingMessage): Promise<number> {
    const state = this.isClosed ? 503 : await this.handshakes.identify(handshake);
    if (typeof state === 'number') return state;
    if (!state.user && !(this.options.visitors ?? !this.services.find(UserSource))) return 401;
    this.admitted.set(handshake, state);
    return 200;
  }

  /** Undefined when the client has been sent away. Gateways that share a path share their clients. */
  open(client: Client, handshake: IncomingMessage): Connection | undefined {
    if (!this.connections.has(client)) this.connections.set(client, this.connect(client, handshake));
    return this.connections.get(client);
  }

  /** For a client that is open. */
  of(client: Client): Connection {
    return this.connections.get(client) as Connection;
  }

  private connect(client: Client, handshake: IncomingMessage): Connection | undefined {
    const state = this.admitted.get(handshake);
    if (!state || this.isClosed) return void closeClient(client, state ? 'stopping' : 'signedOut');
    const free = this.counts.take(state.user?.id, state.request);
    if (!free) return void closeClient(client, 'tooMany');
    const feed = this.services.get(ChangeFeed);
    const connection = new Connection(client, state, () =>
      feed.outsideRequests(() => this.handshakes.identify(handshake)),
    );
    this.current.add(connection);
    client.once(client.close ? 'close' : 'disconnect', () => {
      this.current.delete(connection);
      free();
    });
    this.beating ??= feed.outsideRequests(() => this.startChecking(feed));
    return connection;
  }

  private startChecking(feed: ChangeFeed): NodeJS.Timeout {
    feed.listen((changes) => inBackground(this.confirm(this.affectedBy(changes))));
    let checking: Promise<unknown> | undefined;
    const beat = (): void => {
      for (const connection of this.current) connection.beat();
      // Nothing tells of a sign-in that has expired.
      inBackground((checking ??= this.confirm([...this.current]).finally(() => (checking = undefined))));
    };
    return setInterval(beat, Math.min(BEAT_MS, (this.live.lookSeconds ?? Infinity) * 1000)).unref();
  }

  private affectedBy(changes: Changes): Connection[] {
    return [...this.current].filter(({ topics }) => topics.some((topic) => changes.touch(topic)));
  }

  /** One at a time, which leaves the database to requests. */
  private async confirm(connections: Connection[]): Promise<void> {
    for (const connection of connections) if (this.current.has(connection)) await connection.confirm();
  }
}
