import { Module, type DynamicModule, type NestModule } from '@nestjs/common';
import { declareRecordOptions } from '../records/options.js';
import { checkOptions } from './check-options.js';
import { DatabaseModule } from './database.module.js';
import { providersFor, type PurlinOptions } from './providers.js';
import { StartUp } from './start-up.js';

/**
 * Import it once, in the app's root module.
 *
 * @example
 * \@Module({ imports: [PurlinModule.forRoot({ title: 'Orders' }), ShopArea] })
 */
@Module({})
export class PurlinModule implements NestModule {
  static forRoot(options: PurlinOptions = {}): DynamicModule {
    checkOptions(options);
    const { records = {} } = options;
    declareRecordOptions(records);
    const providers = providersFor(options);
    return {
      module: PurlinModule,
      global: true,
      imports: [DatabaseModule.forRoot(options.database, records)],
      providers,
      exports: providers,
    };
  }

  /** @internal */
  constructor(private readonly startUp: StartUp) {}

  configure(): Promise<void> {
    return this.startUp.finish();
  }
}
