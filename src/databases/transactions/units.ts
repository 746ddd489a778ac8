import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks';
import type { DataSource, EntityManager, QueryRunner } from 'typeorm';
import { inBackground } from '../../support/background.js';
import { Attached } from '../../support/attached.js';
import { PurlinError } from '../../support/errors.js';
import { memo } from '../../support/memo.js';
import { Mutex } from '../../support/mutex.js';
import { replace } from '../patches.js';
import { Level, runTask, type Owner, type Task } from './level.js';
import { TrackedRunner } from './tracked-runner.js';
import { RolledBackError } from './transaction.js';

type Isolation = Parameters<QueryRunner['startTransaction']>[0];
type Work<T> = (manager: EntityManager) => Promise<T>;

interface Unit {
  tracked: TrackedRunner;
  level: Level;
  /** Savepoints form a stack, so units started side by side inside this one take turns. */
  turns: Mutex;
  outer?: Unit;
  /** Work that a unit started but did not wait for may outlast it. */
  isWorking: boolean;
}

interface Entry {
  units: Units;
  unit: Unit;
  before?: Entry;
}

/** One for all data sources, since each storage slows every promise of the process for as long as that lives. */
const entered = new AsyncLocalStorage<Entry>();
const trackedRunners = new Attached<QueryRunner, TrackedRunner>();

/** The units of work of one data source, and which of them the running code is in. */
export class Units {
  private newRunner!: DataSource['createQueryRunner'];

  static readonly of = memo((dataSource: DataSource) => new Units(dataSource));

  private constructor(private readonly dataSource: DataSource) {
    replace('joinUnit', dataSource, (create) => {
      this.newRunner = create;
      return (mode) => this.runner ?? this.track(create(mode)).runner;
    });
    this.takeOverTransactions(dataSource.manager);
  }

  private get current(): Unit | undefined {
    let entry = entered.getStore();
    while (entry && entry.units !== this) entry = entry.before;
    return entry?.unit;
  }

  /** That of the unit which repositories join, if there is one. */
  get runner(): QueryRunner | undefined {
    let unit = this.current;
    while (unit && (!unit.isWorking || unit.level.owner === 'typeorm')) unit = unit.outer;
    return unit?.tracked.runner;
  }

  /** That of the transaction which the running code is in, even one of TypeORM's. */
  get manager(): EntityManager | undefined {
    let unit = this.current;
    while (unit && !unit.isWorking) unit = unit.outer;
    return unit?.tracked.runner.manager;
  }

  /** That of the innermost unit, whether or not it has ended. */
  get level(): Level | undefined {
    return this.current?.level;
  }

  /** Runs `work` in a transaction; or in a savepoint, if `runner` is in a transaction already. */
  async run<T>(owner: Owner, work: Work<T>, runner = this.runner, isolation?: Isolation): Promise<T> {
    const level = new Level(owner);
    if (runner) {
      const tracked = this.track(runner);
      const transact = (): Promise<T> => this.transact(tracked, level, work, isolation);
      let outer = this.current;
      while (outer && !(outer.isWorking && outer.tracked === tracked)) outer = outer.outer;
      return outer ? outer.turns.run(transact) : transact();
    }
    const tracked = this.track(this.newRunner());
    tracked.holders++;
    try {
      return await this.transact(tracked, level, work, isolation);
    } finally {
      if (level.state !== 'committed') tracked.retire();
      await tracked.close();
    }
  }

  afterCommit(task: Task): void {
    const unit = this.current;
    if (!unit) return inBackground(runTask(task));
    const context = new AsyncResource('UnitOfWork.afterCommit');
    const { level, tracked } = unit;
    const home = level.state === 'open' ? tracked.transaction?.levelOf(level) : undefined;
    (home ?? level).afterCommit(() => context.runInAsyncScope(task));
  }

  /** Runs a SELECT whose failure the caller passes over, so that a transaction around it can go on. */
  attempt(runner: QueryRunner, sql: string, parameters: unknown[]): Promise<unknown> {
    return this.track(runner).query({ sql, parameters, mayFail: true });
  }

  private transact<T>(tracked: TrackedRunner, level: Level, work: Work<T>, isolation: Isolation): Promise<T> {
    const unit: Unit = {
      tracked,
      level,
      turns: new Mutex(),
      outer: this.current,
      isWorking: false,
    };
    const { runner } = tracked;
    return entered.run({ units: this, unit, before: entered.getStore() }, async () => {
      const isNested = runner.isTransactionActive;
      try {
        await runner.startTransaction(isolation);
        const result = await this.perform(unit, work);
        if (level.state !== 'undone') await runner.commitTransaction();
        if (level.state === 'committed' || level.state === 'released') return result;
        throw new RolledBackError(
          new PurlinError('Code inside it rolled it back, or left a savepoint open.'),
        );
      } catch (error) {
        // After a savepoint that could not be set, TypeORM would roll back the level around it.
        if (level.state === 'open' || !isNested) await runner.rollbackTransaction().catch(() => undefined);
        if (level.state === 'open') tracked.transaction?.abandon(error);
        throw error;
      }
    });
  }

  private async perform<T>(unit: Unit, work: Work<T>): Promise<T> {
    unit.isWorking = true;
    unit.tracked.holders++;
    try {
      return await work(unit.tracked.runner.manager);
    } finally {
      unit.isWorking = false;
      // As when one branch of a Promise.all has failed: the savepoints of the others must end before this level does.
      if (!unit.turns.isIdle) (await unit.turns.acquire())();
      unit.tracked.holders--;
    }
  }

  private track(runner: QueryRunner): TrackedRunner {
    const known = trackedRunners.get(runner);
    if (known) return known;
    this.takeOverTransactions(runner.manager);
    return trackedRunners.set(runner, new TrackedRunner(this.dataSource, runner, this.levelOfSender));
  }

  private readonly levelOfSender = (tracked: TrackedRunner): Level | undefined => {
    let unit = this.current;
    while (unit && !(unit.tracked === tracked && unit.level.isLive)) unit = unit.outer;
    return unit?.level;
  };

  private takeOverTransactions(manager: EntityManager): void {
    replace('trackTransaction', manager, (original) => {
      return <T>(first: Isolation | Work<T>, second?: Work<T>): Promise<T> => {
        const [isolation, work] = typeof first === 'function' ? [undefined, first] : [first, second];
        // TypeORM has a message for each of these mistakes.
        if (!work || manager.queryRunner?.isReleased) return original(first as never, second as never);
        return this.run('typeorm', work, manager.queryRunner, isolation);
      };
    });
  }
}
