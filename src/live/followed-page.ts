import { isDeepStrictEqual } from 'node:util';
import type { Changes } from '../changes/changes.js';
import type { Look } from '../context/look.js';
import type { Ending } from './look-again.js';
import type { LookQueue } from './look-queue.js';

const LEAST_GAP_MS = 250;
/** While a page keeps changing, as during an import, the pause after each refresh doubles from the one to the other. */
const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 8000;

interface Viewer {
  look(): Promise<Look | Ending | undefined>;
  /** Gets each look whose outcome differs from the last. */
  tell(outcome: Look | Ending | undefined): void;
}

/** One open page. It decides when to look at the page again, and whether the viewer need hear of it. */
export class FollowedPage {
  /** Undefined until the first look has ended. */
  seen?: Look;
  private lookedAt = performance.now();
  private toldAt = -Infinity;
  private pauseMs = FIRST_PAUSE_MS;
  private notBefore = 0;
  private phase: 'idle' | 'due' | 'looking' | 'overtaken' | 'stopped' = 'looking';
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly queue: LookQueue,
    private readonly viewer: Viewer,
  ) {}

  get isStopped(): boolean {
    return this.phase === 'stopped';
  }

  hear(changes: Changes): void {
    if (this.seen?.topics.some((topic) => changes.touch(topic)) ?? true) this.lookSoon();
  }

  /** For what no write tells of: another program's changes, and a sign-in that has expired. */
  lookIfOlder(ms: number): void {
    if (this.phase === 'idle' && performance.now() - this.lookedAt >= ms) this.lookSoon();
  }

  async look(): Promise<void> {
    if (this.isStopped) return;
    this.phase = 'looking';
    const start = performance.now();
    const outcome = await this.viewer.look();
    if (!this.isStopped) this.take(outcome, performance.now() - start);
  }

  stop(): void {
    this.phase = 'stopped';
    clearTimeout(this.timer);
  }

  private take(outcome: Look | Ending | undefined, tookMs: number): void {
    if (typeof outcome !== 'object') {
      this.stop();
      return this.viewer.tell(outcome);
    }
    const { seen: before, phase } = this;
    const isNews = !isDeepStrictEqual(before?.states, outcome.states);
    [this.seen, this.phase, this.lookedAt] = [outcome, 'idle', performance.now()];
    const pause = isNews && before ? this.nextPause() : LEAST_GAP_MS;
    this.notBefore = this.lookedAt + Math.max(pause, Math.min(tookMs * 2, LONGEST_PAUSE_MS));
    if (isNews) this.viewer.tell(outcome);
    if (phase === 'overtaken') this.lookSoon();
  }

  /** It goes by what the viewer was told, so that it shows nothing of writes that are hidden from them. */
  private nextPause(): number {
    const isRun = this.lookedAt - this.toldAt < this.pauseMs + 1000;
    this.toldAt = this.lookedAt;
    return (this.pauseMs = isRun ? Math.min(this.pauseMs * 2, LONGEST_PAUSE_MS) : FIRST_PAUSE_MS);
  }

  private lookSoon(): void {
    if (this.phase === 'looking') this.phase = 'overtaken';
    if (this.phase !== 'idle') return;
    this.phase = 'due';
    const delay = Math.max(0, this.notBefore - performance.now());
    this.timer = setTimeout(() => this.queue.add(() => this.look()), delay).unref();
  }
}
