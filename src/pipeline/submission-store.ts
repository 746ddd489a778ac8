import { LRUCache } from 'lru-cache';
import type { Interruption } from './interruptions.js';

/** The redirect that answered a form, to give again to a repeat of it. Plain JSON. */
export interface FirstAnswer {
  version: 1;
  status: number;
  location: string;
  /** `Set-Cookie` values, which the browser lost when it gave up on the first answer. */
  cookies: string[];
}

/** What became of a form. */
export type Kept = FirstAnswer | Interruption;

/** Remembers which forms were sent. */
export abstract class SubmissionStore {
  /** Gives the key's answer. When it has none, the caller holds the key, and others wait here until `settle`. */
  abstract claim(key: string): Promise<Kept | undefined>;
  /** Lets go of the key. With an answer, keeps that for some minutes; without, the next in line claims the key. */
  abstract settle(key: string, answer?: Kept): Promise<void>;
}

export const MINUTES_KEPT = 10;
const MOST_KEPT = 10_000;

export function recentSubmissions<T extends Kept>(): LRUCache<string, T> {
  return new LRUCache({ max: MOST_KEPT, ttl: MINUTES_KEPT * 60_000 });
}

export class MemorySubmissionStore extends SubmissionStore {
  private readonly answers = recentSubmissions<Kept>();
  private readonly waiting = new Map<string, (() => void)[]>();

  async claim(key: string): Promise<Kept | undefined> {
    while (this.waiting.has(key)) await new Promise<void>((wake) => this.waiting.get(key)?.push(wake));
    const answer = this.answers.get(key);
    if (!answer) this.waiting.set(key, []);
    return answer;
  }

  async settle(key: string, answer?: Kept): Promise<void> {
    if (answer) this.answers.set(key, answer);
    this.waiting.get(key)?.forEach((wake) => wake());
    this.waiting.delete(key);
  }
}
