import { createCipheriv, createDecipheriv, createHash, randomBytes } from 'node:crypto';
import { digestOf } from '../http/signer.js';
import type { SessionLock } from '../session/session-locks.js';
import type { Sessions } from '../session/sessions.js';
import { MINUTES_KEPT, SubmissionStore, type FirstAnswer } from './submission-store.js';

/** For several instances: takes turns by the sessions' locks, and keeps each answer as a record in their store. */
export class SharedSubmissionStore extends SubmissionStore {
  private readonly held = new Map<string, SessionLock>();

  constructor(private readonly sessions: Sessions) {
    super();
  }

  async claim(key: string): Promise<FirstAnswer | undefined> {
    const { locks, store } = this.sessions;
    const lock = await locks.acquire(idOf(key));
    try {
      const kept = (await store.load(idOf(key)))?.values.get('answer');
      if (kept !== undefined) return decrypt(key, kept);
      this.held.set(key, lock);
      return undefined;
    } finally {
      if (this.held.get(key) !== lock) lock.release();
    }
  }

  async settle(key: string, answer?: FirstAnswer): Promise<void> {
    const lock = this.held.get(key);
    this.held.delete(key);
    try {
      if (!answer) return;
      const values = new Map([['answer', encrypt(key, answer)]]);
      await this.sessions.store.create(idOf(key), { values, expiresAt: Date.now() + MINUTES_KEPT * 60_000 });
    } finally {
      lock?.release();
    }
  }
}

function idOf(key: string): string {
  return digestOf(`submission-id/1 ${key}`);
}

/** An answer's cookies may be a sign-in, so only a repeat of the same form can read them. */
function secretOf(key: string): Buffer {
  return createHash('sha256').update(`submission-secret/1 ${key}`).digest();
}

function encrypt(key: string, answer: FirstAnswer): string {
  const nonce = randomBytes(12);
  const cipher = createCipheriv('aes-256-gcm', secretOf(key), nonce);
  const text = Buffer.concat([cipher.update(JSON.stringify(answer)), cipher.final()]);
  return JSON.stringify([nonce, cipher.getAuthTag(), text].map((part) => part.toString('base64')));
}

function decrypt(key: string, json: string): FirstAnswer {
  const [nonce, tag, text] = (JSON.parse(json) as string[]).map((part) => Buffer.from(part, 'base64'));
  const decipher = createDecipheriv('aes-256-gcm', secretOf(key), nonce).setAuthTag(tag);
  return JSON.parse(Buffer.concat([decipher.update(text), decipher.final()]).toString()) as FirstAnswer;
}
