import type { ModulesContainer } from '@nestjs/core';
import { DataSource } from 'typeorm';

/** The module of the app's own `TypeOrmModule.forRoot()`, unless that names its data source. */
export function typeOrmRootIn(modules: ModulesContainer): object | undefined {
  return [...modules.values()].find(
    ({ metatype, providers }) => metatype.name === 'TypeOrmCoreModule' && providers.has(DataSource),
  )?.metatype;
}
