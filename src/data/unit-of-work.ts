import { AsyncLocalStorage } from 'node:async_hooks';
import type { DataSource, QueryRunner } from 'typeorm';
import { Mutex } from '../support/mutex.js';

interface Unit {
  runner: QueryRunner;
  /** Savepoints form a stack, so units started side by side inside this one take turns. */
  turns: Mutex;
  outer?: Unit;
  open: boolean;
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

  static of(dataSource: DataSource): UnitOfWork {
    const instance = instances.get(dataSource) ?? new UnitOfWork(dataSource);
    instances.set(dataSource, instance);
    return instance;
  }

  protected constructor(dataSource: DataSource) {
    this.newRunner = dataSource.createQueryRunner.bind(dataSource);
    dataSource.createQueryRunner = (mode) => this.current()?.runner ?? this.newRunner(mode);
  }

  /** Commits when `work` resolves, and rolls back when it throws. Inside another unit, it is a savepoint. */
  async run<T>(work: () => Promise<T>): Promise<T> {
    const outer = this.current();
    if (outer) return outer.turns.run(() => this.transact(outer.runner, work, outer));

    const runner = this.newRunner();
    const release = runner.release.bind(runner);
    // Each TypeORM call releases the runner that it was given; this one must outlive them.
    runner.release = () => Promise.resolve();
    try {
      return await this.transact(runner, work);
    } finally {
      await release();
    }
  }

  private transact<T>(runner: QueryRunner, work: () => Promise<T>, outer?: Unit): Promise<T> {
    const unit: Unit = { runner, turns: new Mutex(), outer, open: true };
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
