import { AsyncLocalStorage } from 'node:async_hooks';
import { Injectable, Logger, type BeforeApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Redis } from '../instances/redis.js';
import { UnitOfWork } from '../records/unit-of-work.js';
import { onWrite } from '../records/write-hooks.js';
import { ChangeChannel } from './change-channel.js';
import { ChangeSender } from './change-sender.js';
import { Changes, type Topic } from './changes.js';
import { Topics } from './topics.js';

/** Commits that come this close together are told of as one. */
const GATHER_MS = 25;

type Listener = (changes: Changes) => void;

/** What has been committed, in this process or in another. Without Redis, it hears no write until somebody listens. */
@Injectable()
export class ChangeFeed implements OnModuleInit, BeforeApplicationShutdown {
  readonly topics: Topics;
  /** Runs work that must not inherit the actor or the transaction of whoever set it off. */
  readonly outsideRequests = AsyncLocalStorage.snapshot();
  private readonly listeners = new Set<Listener>();
  private readonly channel?: ChangeChannel;
  private readonly sender?: ChangeSender;
  private gathered?: Changes;
  private hearsWrites = false;
  private isClosed = false;

  constructor(
    private readonly dataSource: DataSource,
    redis: Redis,
  ) {
    this.topics = new Topics(dataSource);
    if (!redis.isConfigured) return;
    this.channel = new ChangeChannel(redis);
    this.sender = new ChangeSender(this.channel);
  }

  onModuleInit(): void {
    if (this.sender) this.hearWrites();
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.isClosed = true;
    this.listeners.clear();
    this.flush();
    await Promise.all([this.sender?.close(), this.channel?.close()]);
  }

  /** Gives the function that ends it. */
  listen(listener: Listener): () => void {
    if (this.isClosed) return () => undefined;
    this.hearWrites();
    this.outsideRequests(() => this.channel?.listen((changes) => this.deliver(changes)));
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  /** Tells of the topics once the current transaction has been committed, if anybody may be listening. */
  tell(topicsOf: () => Topic[], unitOfWork = UnitOfWork.of(this.dataSource)): void {
    if (this.listeners.size === 0 && this.sender?.isUnheard) return this.sender.noteWrite();
    if (!this.hearsWrites) return;
    unitOfWork.afterCommit(this.gather.bind(this, topicsOf()));
  }

  private hearWrites(): void {
    if (this.hearsWrites) return;
    this.hearsWrites = true;
    onWrite(this.dataSource, (write) =>
      this.tell(() => this.topics.ofWrite(write), UnitOfWork.of(write.manager)),
    );
  }

  private gather(topics: Topic[]): void {
    if (!this.gathered) this.outsideRequests(() => setTimeout(() => this.flush(), GATHER_MS).unref());
    (this.gathered ??= new Changes()).add(topics);
  }

  private flush(): void {
    const { gathered } = this;
    this.gathered = undefined;
    if (!gathered) return;
    this.sender?.send(gathered);
    this.deliver(gathered);
  }

  private deliver(changes: Changes): void {
    for (const listener of [...this.listeners]) {
      try {
        listener(changes);
      } catch (error) {
        new Logger('Purlin').error(error);
      }
    }
  }
}
