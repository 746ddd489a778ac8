import { inBackground } from '../support/background.js';
import type { ChangeChannel } from './change-channel.js';
import { Changes } from './changes.js';

const LATER_MS = 2000;

/**
 * Tells the other processes of this one's changes. It cannot know whether the app has live pages, but Redis counts who
 * listens. While nobody does, a write is only noted, and now and then a message asks again.
 */
export class ChangeSender {
  isUnheard = false;
  private unsent?: Changes;
  private timer?: NodeJS.Timeout;
  private sending?: Promise<unknown>;
  private isClosed = false;

  constructor(private readonly channel: ChangeChannel) {}

  send(changes: Changes): void {
    this.unsent = (this.unsent ?? new Changes()).merge(changes);
    if (!this.timer) this.sending = Promise.all([this.sending, this.publish()]).then(() => undefined);
  }

  /** For a write whose topics are not worked out. */
  noteWrite(): void {
    this.unsent = Changes.everything();
    this.sendLater();
  }

  async close(): Promise<void> {
    await this.sending;
    clearTimeout(this.timer);
    const last = this.publish();
    this.isClosed = true;
    await last;
  }

  private async publish(): Promise<void> {
    const { unsent, isUnheard: wasUnheard } = this;
    this.unsent = this.timer = undefined;
    if (!unsent || this.isClosed) return;
    try {
      this.isUnheard = (await this.channel.publish(unsent)) === 0;
      // A write that was only noted may not have been committed yet.
      if (wasUnheard && !this.isUnheard) setTimeout(() => this.send(Changes.everything()), LATER_MS).unref();
    } catch {
      // The connection has logged why.
      this.unsent = unsent.merge(this.unsent ?? new Changes());
      this.sendLater();
    }
  }

  private sendLater(): void {
    this.timer ??= setTimeout(() => inBackground(this.publish()), LATER_MS).unref();
  }
}
