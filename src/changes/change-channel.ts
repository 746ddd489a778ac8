import type { Redis as Client } from 'ioredis';
import { randomToken } from '../http/signer.js';
import type { Redis } from '../instances/redis.js';
import { Changes } from './changes.js';

const PING_MS = 15_000;

/** Carries changes between the processes of an app, through Redis. It keeps none, so a gap counts as a change of everything. */
export class ChangeChannel {
  private readonly sender = randomToken(9);
  private subscriber?: Promise<Client>;
  private pinging?: NodeJS.Timeout;

  constructor(private readonly redis: Redis) {}

  /** Gives the number of processes that listen. */
  publish(changes: Changes): Promise<number> {
    return this.redis.run((client) =>
      client.publish(this.nameOn(client), JSON.stringify([this.sender, changes])),
    );
  }

  listen(hear: (changes: Changes) => void): void {
    // A connection that subscribes can do nothing else.
    this.subscriber ??= this.redis.run(async (client) =>
      this.subscribe(client.duplicate({ autoResubscribe: false }), hear),
    );
  }

  async close(): Promise<void> {
    const subscriber = await this.subscriber;
    clearInterval(this.pinging);
    subscriber?.disconnect();
  }

  /** Failures are passed over here: it connects again by itself, and the main connection logs an outage. */
  private subscribe(client: Client, hear: (changes: Changes) => void): Client {
    const ignore = (): void => undefined;
    client.on('error', ignore);
    client.on('ready', () => {
      client.subscribe(this.nameOn(client)).then(() => hear(Changes.everything()), ignore);
    });
    client.on('message', (_channel, text) => {
      const changes = this.read(text);
      if (changes) hear(changes);
    });
    // Only a command that gets no answer shows that the network has dropped a connection.
    this.pinging = setInterval(() => void client.ping().catch(ignore), PING_MS).unref();
    client.connect().catch(ignore);
    return client;
  }

  private read(text: string): Changes | undefined {
    try {
      const [sender, topics] = JSON.parse(text);
      return sender === this.sender ? undefined : Changes.fromJson(topics);
    } catch {
      // A newer release may word it otherwise.
      return Changes.everything();
    }
  }

  /** Unlike keys, channels are shared by all of a server's numbered databases. */
  private nameOn({ options }: Client): string {
    return this.redis.key('changes', String(options.db ?? 0));
  }
}
