import {
  Inject,
  Module,
  type DynamicModule,
  type OnApplicationShutdown,
  type Provider,
} from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { DataSource, EntityManager } from 'typeorm';
import { openDatabase, type MappingOptions } from '../databases/open-database.js';
import { setRecordOptions, setServices, type RecordOptions } from '../records/options.js';
import { Repositories } from '../records/repository.js';
import { requirePatches } from '../databases/prepare.js';
import { typeOrmRootIn } from '../databases/shared-data-source.js';
import { UnitOfWork } from '../records/unit-of-work.js';
import { areasIn } from '../routing/route-table.js';
import { Settings } from '../settings/settings.js';
import { PurlinError } from '../support/errors.js';
import { Services } from '../support/services.js';

/** `'shared'` is the `DataSource` of the app's own `TypeOrmModule.forRoot()`. */
export type DatabaseOptions = MappingOptions | 'shared';

const RECORD_OPTIONS = Symbol('record options');

/** Opens `DATABASE_URL` with every area's entities, under the tokens that `@nestjs/typeorm` uses too. */
@Module({})
export class DatabaseModule implements OnApplicationShutdown {
  static forRoot(options: DatabaseOptions = {}, records: RecordOptions = {}): DynamicModule {
    const providers = [...(options === 'shared' ? [] : ownDatabase(options)), unitOfWork, Repositories];
    const configured = { provide: RECORD_OPTIONS, useValue: records };
    return {
      module: DatabaseModule,
      global: true,
      providers: [...providers, configured],
      exports: providers,
    };
  }

  constructor(
    private readonly dataSource: DataSource,
    private readonly modules: ModulesContainer,
    @Inject(RECORD_OPTIONS) records: RecordOptions,
  ) {
    setRecordOptions(dataSource, records);
    setServices(dataSource, new Services(modules));
  }

  async onApplicationShutdown(): Promise<void> {
    if (this.dataSource.isInitialized && !typeOrmRootIn(this.modules)) await this.dataSource.destroy();
  }
}

const unitOfWork: Provider = {
  provide: UnitOfWork,
  inject: [DataSource],
  async useFactory(dataSource: DataSource) {
    await requirePatches(dataSource);
    return UnitOfWork.forApp(dataSource);
  },
};

function ownDatabase(options: MappingOptions): Provider[] {
  const open = (settings: Settings, modules: ModulesContainer): Promise<DataSource> => {
    if (typeOrmRootIn(modules)) {
      throw new PurlinError(
        "The app opens a database with TypeOrmModule.forRoot(). For Purlin to use that one, write: PurlinModule.forRoot({ database: 'shared' })",
      );
    }
    const entities = new Set(areasIn(modules).flatMap((area) => area.entities ?? []));
    return openDatabase(settings, [...entities], options);
  };
  return [
    { provide: DataSource, inject: [Settings, ModulesContainer], useFactory: open },
    { provide: EntityManager, inject: [DataSource], useFactory: ({ manager }: DataSource) => manager },
  ];
}
