import { Logger } from '@nestjs/common';
import { inBackground } from '../../support/background.js';

export type Task = () => unknown;

/**
 * Who runs a transaction or a savepoint.
 * - `app`: the app's unit of work, which may catch a failed statement and go on.
 * - `purlin`: a write of Purlin's, which fails with any of its statements, and so needs no savepoint for each.
 * - `typeorm`: TypeORM's `transaction()`, which repositories do not join.
 */
export type Owner = 'app' | 'purlin' | 'typeorm';

/** A transaction, or a savepoint in one. */
export class Level {
  state: 'new' | 'open' | 'released' | 'committed' | 'undone' = 'new';
  savepoint?: string;
  outer?: Level;
  /** A level further out wrote while this one was open, so undoing this one would lose that write too. */
  holdsOuterWork = false;
  readonly tasks: Task[] = [];
  private waiting?: (() => void)[];

  /** It has no owner when code began it by hand. */
  constructor(readonly owner?: Owner) {}

  /** The nearest owner that decides how its statements are run. */
  get runBy(): Owner | undefined {
    return this.owner === 'app' || this.owner === 'purlin' ? this.owner : this.outer?.runBy;
  }

  get isLive(): boolean {
    return this.state === 'new' || this.state === 'open';
  }

  afterCommit(task: Task): void {
    if (this.isLive) this.tasks.push(task);
    else if (this.state === 'released') this.outer?.afterCommit(task);
    else if (this.state === 'committed') inBackground(runTask(task));
  }

  end(state: 'released' | 'committed' | 'undone'): void {
    this.state = state;
    if (state !== 'committed') for (const task of this.tasks.splice(0)) this.afterCommit(task);
    this.waiting?.forEach((wake) => wake());
  }

  ended(): Promise<void> {
    return new Promise((wake) => (this.isLive ? (this.waiting ??= []).push(wake) : wake()));
  }
}

/** The work is saved, so a task's failure must not read as the work's. */
export async function runTask(task: Task): Promise<void> {
  try {
    await task();
  } catch (error) {
    new Logger('UnitOfWork').error(error);
  }
}
