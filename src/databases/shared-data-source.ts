import type { ModulesContainer } from '@nestjs/core';
import { DataSource } from 'typeorm';
import { databaseOf } from './databases.js';
import { isolateSqliteTransactions } from './sqlite/isolation.js';

/** The module of the app's own `TypeOrmModule.forRoot()`, unless that names its data source. */
export function typeOrmRootIn(modules: ModulesContainer): object | undefined {
  return [...modules.values()].find(
    ({ metatype, providers }) => metatype.name === 'TypeOrmCoreModule' && providers.has(DataSource),
  )?.metatype;
}

/** Readies a `DataSource` that the app opened for Purlin's transactions. */
export async function prepareShared(dataSource: DataSource): Promise<DataSource> {
  if (databaseOf(dataSource).name === 'sqlite') await isolateSqliteTransactions(dataSource);
  return dataSource;
}
