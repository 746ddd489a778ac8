import { Logger, type Type } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { DataSource } from 'typeorm';
import { Files } from '../files/files.js';
import { migrationNamesIn } from '../migrations/load-migrations.js';
import { Migrator } from '../migrations/migrator.js';
import type { Log } from '../operations/log.js';
import { Settings } from '../settings/settings.js';
import { PurlinError } from '../support/errors.js';
import { instantiate } from './create-app.js';

/** An app for a process that goes on running: it has its log, and its database and file store have been checked. */
export async function openApp(module: Type): Promise<{ app: NestExpressApplication; log: Log }> {
  const app = await instantiate(module);
  const settings = app.get(Settings);
  // Commands and tests import this file too, and need no pino.
  const log = new (await import('../operations/log.js')).Log(settings);
  app.useLogger(log);
  process.on('exit', () => log.flush());
  await checkMigrations(app.get(DataSource), settings);
  await app.get(Files).storage.checkSettings?.();
  return { app, log };
}

/** Open connections would keep the process alive. */
export function exitOnMistake(error: unknown): never {
  if (!(error instanceof PurlinError)) throw error;
  console.error(error.message);
  process.exit(1);
}

async function checkMigrations(dataSource: DataSource, { root, isProduction }: Settings): Promise<void> {
  const pending = await new Migrator(dataSource, []).notApplied(migrationNamesIn(root));
  if (pending.length === 0) return;
  const message = `The database has pending migrations: ${pending.join(', ')}. Apply them with: npx purlin migrate`;
  if (isProduction) throw new PurlinError(message);
  new Logger('Purlin').warn(message);
}
