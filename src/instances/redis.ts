import { Injectable, Logger, type OnApplicationShutdown } from '@nestjs/common';
import type { Redis as Client } from 'ioredis';
import { outage } from '../databases/outages.js';
import { Settings } from '../settings/settings.js';
import { certificateAdvice } from '../support/certificates.js';
import { causesOf, messageOf, withAdvice } from '../support/errors.js';
import { redisOptions } from './redis-options.js';

const FORMAT = 'v1';
const ANSWER_MS = 3000;
const RETRY_MS = 500;

/** The connection to `REDIS_URL`, opened on first use. While Redis is away, each command fails at once with a 503. */
@Injectable()
export class Redis implements OnApplicationShutdown {
  private opening?: Promise<Client>;
  private isRefusing = false;

  constructor(private readonly settings: Settings) {}

  get isConfigured(): boolean {
    return this.settings.redisUrl !== undefined;
  }

  key(...parts: string[]): string {
    return [this.settings.get('REDIS_PREFIX') ?? 'purlin', FORMAT, ...parts].join(':');
  }

  async run<T>(command: (client: Client) => Promise<T>): Promise<T> {
    const client = await (this.opening ??= this.open());
    return command(client).catch((cause: unknown) => Promise.reject(outage(cause)));
  }

  /** Runs Lua, which Redis does in one step. */
  script<T>(lua: string, keys: readonly string[], values: readonly (string | number)[] = []): Promise<T> {
    return this.run((client) => client.eval(lua, keys.length, ...keys, ...values) as Promise<T>);
  }

  /** A Redis that is full, only reads, or cannot save to its disk still answers a PING. */
  async checkWrites(): Promise<void> {
    try {
      await this.run((client) => client.set(this.key('health'), 1, 'PX', ANSWER_MS));
      this.isRefusing = false;
    } catch (error) {
      const reply = refusalIn(error);
      if (reply && !this.isRefusing) new Logger('Purlin').error(`Redis (REDIS_URL) refuses writes: ${reply}`);
      this.isRefusing = reply !== undefined;
      throw error;
    }
  }

  async onApplicationShutdown(): Promise<void> {
    const client = await this.opening;
    await client?.quit().catch(() => client.disconnect());
  }

  private async open(): Promise<Client> {
    const ioredis = await import('ioredis');
    const client = new ioredis.Redis({
      ...redisOptions(this.settings),
      lazyConnect: true,
      // A command that was reported as failed must never run later.
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      connectTimeout: ANSWER_MS,
      socketTimeout: ANSWER_MS,
      retryStrategy: () => RETRY_MS,
      // After a failover, the old primary only reads.
      reconnectOnError: ({ message }) => message.startsWith('READONLY'),
    });
    logOutages(client);
    await client.connect().catch(() => undefined);
    return client;
  }
}

/** What Redis itself answered, if a command failed by that and not by a lost connection. */
export function refusalIn(error: unknown): string | undefined {
  const reply = causesOf(error).find((link) => (link as Error | undefined)?.name === 'ReplyError');
  return reply === undefined ? undefined : messageOf(reply);
}

function logOutages(client: Client): void {
  const logger = new Logger('Purlin');
  let isAway = false;
  client.on('error', (error: Error & { code?: string }) => {
    const problem = `Redis (REDIS_URL) cannot be reached: ${error.message || error.code}`;
    if (!isAway) logger.error(withAdvice(problem, certificateAdvice(error, 'REDIS_URL')));
    isAway = true;
  });
  client.on('ready', () => {
    if (isAway) logger.log('Redis is back.');
    isAway = false;
  });
}
