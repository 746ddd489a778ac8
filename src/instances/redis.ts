import { Injectable, Logger, type OnApplicationShutdown } from '@nestjs/common';
import type { Redis as Client } from 'ioredis';
import { outage } from '../databases/outages.js';
import { Settings } from '../settings/settings.js';
import { redisOptions } from './redis-options.js';

const FORMAT = 'v1';
const ANSWER_MS = 3000;
const RETRY_MS = 500;

/** The connection to `REDIS_URL`, opened on first use. While Redis is away, each command fails at once with a 503. */
@Injectable()
export class Redis implements OnApplicationShutdown {
  private opening?: Promise<Client>;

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

function logOutages(client: Client): void {
  const logger = new Logger('Purlin');
  let isAway = false;
  client.on('error', ({ message, code }: Error & { code?: string }) => {
    if (!isAway) logger.error(`Redis (REDIS_URL) cannot be reached: ${message || code}`);
    isAway = true;
  });
  client.on('ready', () => {
    if (isAway) logger.log('Redis is back.');
    isAway = false;
  });
}
