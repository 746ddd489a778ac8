import { createCipheriv, createDecipheriv, createHash, randomBytes } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import type { LRUCache } from 'lru-cache';
import { digestOf } from '../http/signer.js';
import type { SessionLock } from '../session/session-locks.js';
import type { Sessions } from '../session/sessions.js';
import { inBackground } from '../support/background.js';
import { MINUTES_KEPT, recentSubmissions, SubmissionStore, type Kept } from './submission-store.js';

const RETRY_MS = 250;

/** For several instances: takes turns by the sessions' locks, and keeps each answer as a record in their store. */
export class SharedSubmissionStore extends SubmissionStore {
  private readonly held = new Map<string, SessionLock>();
  /** What could not be stored, because the store was away. */
  private unshared?: LRUCache<string, Kept>;
  private isSharing = false;

  constructor(private readonly sessions: Sessions) {
    super();
  }

  async claim(key: string): Promise<Kept | undefined> {
    const { locks, store } = this.sessions;
    const own = this.unshared?.get(key);
    if (own) return own;
    const lock = await locks.acquire(idOf(key));
    try {
      if (this.unshared?.has(key)) return this.unshared.get(key);
      const values = (await store.load(idOf(key)))?.values;
      const kept = values?.get('answer') ?? values?.get('interruption');
      if (kept !== undefined) return decrypt(key, kept);
      this.held.set(key, lock);
      return undefined;
    } finally {
      if (this.held.get(key) !== lock) lock.release();
    }
  }

  async settle(key: string, answer?: Kept): Promise<void> {
    const lock = this.held.get(key);
    this.held.delete(key);
    try {
      if (answer) await this.share(key, answer);
    } catch (error) {
      (this.unshared ??= recentSubmissions()).set(key, answer);
      if (!this.isSharing) inBackground(this.shareLater(this.unshared));
      throw error;
    } finally {
      lock?.release();
    }
  }

  private share(key: string, kept: Kept): Promise<void> {
    // Under a name of its own, so that an older instance does not take an interruption for a redirect.
    const values = new Map([['location' in kept ? 'answer' : 'interruption', encrypt(key, kept)]]);
    return this.sessions.store.create(idOf(key), { values, expiresAt: Date.now() + MINUTES_KEPT * 60_000 });
  }

  private async shareLater(unshared: LRUCache<string, Kept>): Promise<void> {
    this.isSharing = true;
    for (; unshared.size > 0; unshared.purgeStale()) {
      await setTimeout(RETRY_MS, undefined, { ref: false });
      try {
        for (const [key, kept] of [...unshared]) {
          if (!(await this.sessions.store.load(idOf(key)))) await this.share(key, kept);
          unshared.delete(key);
        }
      } catch {
        // The store is still away, which the first failure has logged.
      }
    }
    this.isSharing = false;
  }
}

function idOf(key: string): string {
  return digestOf(`submission-id/1 ${key}`);
}

/** An answer's cookies may be a sign-in, so only a repeat of the same form can read them. */
function secretOf(key: string): Buffer {
  return createHash('sha256').update(`submission-secret/1 ${key}`).digest();
}

function encrypt(key: string, answer: Kept): string {
  const nonce = randomBytes(12);
  const cipher = createCipheriv('aes-256-gcm', secretOf(key), nonce);
  const text = Buffer.concat([cipher.update(JSON.stringify(answer)), cipher.final()]);
  return JSON.stringify([nonce, cipher.getAuthTag(), text].map((part) => part.toString('base64')));
}

function decrypt(key: string, json: string): Kept {
  const [nonce, tag, text] = (JSON.parse(json) as string[]).map((part) => Buffer.from(part, 'base64'));
  const decipher = createDecipheriv('aes-256-gcm', secretOf(key), nonce).setAuthTag(tag);
  return JSON.parse(Buffer.concat([decipher.update(text), decipher.final()]).toString()) as Kept;
}
