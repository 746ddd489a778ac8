import { Global, Module, type OnApplicationShutdown } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { DataSource, EntityManager } from 'typeorm';
import { openDatabase } from '../data/open-database.js';
import { Repositories } from '../data/repository.js';
import { UnitOfWork } from '../data/unit-of-work.js';
import { areasIn } from '../routing/route-table.js';
import { Settings } from '../settings/settings.js';

/** Opens `DATABASE_URL` with every area's entities, under the tokens that `@nestjs/typeorm` uses too. */
@Global()
@Module({
  providers: [
    {
      provide: DataSource,
      inject: [Settings, ModulesContainer],
      useFactory: (settings: Settings, modules: ModulesContainer) =>
        openDatabase(settings, [...new Set(areasIn(modules).flatMap(({ entities = [] }) => entities))]),
    },
    {
      provide: EntityManager,
      inject: [DataSource],
      useFactory: (dataSource: DataSource) => dataSource.manager,
    },
    {
      provide: UnitOfWork,
      inject: [DataSource],
      useFactory: (dataSource: DataSource) => UnitOfWork.of(dataSource),
    },
    Repositories,
  ],
  exports: [DataSource, EntityManager, UnitOfWork, Repositories],
})
export class DatabaseModule implements OnApplicationShutdown {
  constructor(private readonly dataSource: DataSource) {}

  async onApplicationShutdown(): Promise<void> {
    if (this.dataSource.isInitialized) await this.dataSource.destroy();
  }
}
