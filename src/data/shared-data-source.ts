import type { ModulesContainer } from '@nestjs/core';
import { DataSource } from 'typeorm';
import { PurlinError } from '../support/errors.js';
import { isolateSqliteTransactions } from './sqlite-isolation.js';

/** The module of the app's own `TypeOrmModule.forRoot()`, unless that names its data source. */
export function typeOrmRootIn(modules: ModulesContainer): object | undefined {
  return [...modules.values()].find(
    ({ metatype, providers }) => metatype.name === 'TypeOrmCoreModule' && providers.has(DataSource),
  )?.metatype;
}

/** Readies a `DataSource` that the app opened for Purlin's transactions. */
export async function prepareShared(dataSource: DataSource): Promise<DataSource> {
  const { type } = dataSource.options;
  if (type.includes('sqlite')) await isolateSqliteTransactions(dataSource);
  else if (type !== 'postgres') {
    throw new PurlinError(
      `Purlin runs on SQLite and PostgreSQL, but the app's database is of the type ${type}.`,
    );
  }
  return dataSource;
}
