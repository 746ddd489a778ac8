import { AsyncLocalStorage } from 'node:async_hooks';
import { Logger } from '@nestjs/common';
import type { DataSource, QueryRunner } from 'typeorm';
import { Mutex } from '../support/mutex.js';

interface Unit {
  runner: QueryRunner;
  /** Savepoints form a stack, so units started side by side inside this one take turns. */
  turns: Mutex;
  outer?: Unit;
  open: boolean;
  afterCommit: (() => Promise<unknown>)[];
}

const instances = new WeakMap<DataSource, UnitOfWork>();

/**
 * Runs work in one transaction, which every repository joins, plain TypeORM ones too.
 *
 * @example
 * await this.unitOfWork.run(async () => {
 *   await this.orders.add(order);
 *   await this.products.update(product, { stock: product.stock - 1 });
 * });
 */
export class UnitOfWork {
  private readonly units = new AsyncLocalStorage<Unit>();
  private readonly newRunner: DataSource['createQueryRunner'];

  /** @internal */
  static of(dataSource: DataSource): UnitOfWork {
    return instances.get(dataSource) ?? new UnitOfWork(dataSource);
  }

  /** @internal Only `of` calls it: a data source has one. */
  constructor(dataSource: DataSource) {
    instances.set(dataSource, this);
    this.newRunner = dataSource.createQueryRunner.bind(dataSource);
    dataSource.createQueryRunner = (mode) => this.current()?.runner ?? this.newRunner(mode);
  }

  /** Commits when `work` resolves, and rolls back when it throws. Inside another unit, it is a savepoint. */
  async run<T>(work: () => Promise<T>): Promise<T> {
    const outer = this.current();
    const later: Unit['afterCommit'] = [];
    if (outer) {
      const result = await outer.turns.run(() => this.transact(outer.runner, work, later, outer));
      for (const task of later) outer.afterCommit.push(task);
      return result;
    }

    const runner = this.newRunner();
    const release = runner.release.bind(runner);
    // Each TypeORM call releases the runner that it was given; this one must outlive them.
    runner.release = () => Promise.resolve();
    const result = await this.transact(runner, work, later).finally(release);
    // The work is saved, so a task's failure must not read as the work's.
    for (const task of later) await task().catch((error: unknown) => new Logger('UnitOfWork').error(error));
    return result;
  }

  /** @internal Runs `task` once the current unit has committed. With no unit, or after a rollback, it never runs. */
  afterCommit(task: () => Promise<unknown>): void {
    this.current()?.afterCommit.push(task);
  }

  /** @internal That of the current unit, if there is one. */
  get runner(): QueryRunner | undefined {
    return this.current()?.runner;
  }

  private transact<T>(
    runner: QueryRunner,
    work: () => Promise<T>,
    afterCommit: Unit['afterCommit'],
    outer?: Unit,
  ): Promise<T> {
    const unit: Unit = { runner, turns: new Mutex(), outer, open: true, afterCommit };
    return runner.manager.transaction(async () => {
      try {
        return await this.units.run(unit, work);
      } finally {
        unit.open = false;
      }
    });
  }

  /** Work that a unit started but did not wait for may outlast it. */
  private current(): Unit | undefined {
    let unit = this.units.getStore();
    while (unit && !unit.open) unit = unit.outer;
    return unit;
  }
}
