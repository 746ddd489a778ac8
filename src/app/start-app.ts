import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Logger, type Type } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { DataSource } from 'typeorm';
import { migrationNamesIn } from '../migrations/load-migrations.js';
import { Migrator } from '../migrations/migrator.js';
import { drainerOf } from '../operations/drain.js';
import { logRequests } from '../operations/request-log.js';
import { Settings } from '../settings/settings.js';
import { PurlinError } from '../support/errors.js';
import type { Awaitable } from '../support/types.js';
import { instantiate } from './create-app.js';

/** Longer than a load balancer's usual 60 seconds, or it would send requests over connections that are closing. */
const KEEP_ALIVE_MS = 75_000;
const CLOSE_MS = 4000;

const logger = new Logger('Purlin');

/**
 * Serves the app at `HOST` and `PORT`, with a log and a graceful end. `--production` on the command line sets `NODE_ENV`.
 * `setUp` runs before the first request: the place for `app.use(...)`.
 */
export async function startApp(
  module: Type,
  setUp?: (app: NestExpressApplication) => Awaitable<void>,
): Promise<NestExpressApplication> {
  if (process.argv.includes('--production')) process.env.NODE_ENV = 'production';
  try {
    const app = await instantiate(module);
    const [settings, dataSource, server] = [app.get(Settings), app.get(DataSource), app.getHttpServer()];
    // Commands and tests import this file too, and need no pino.
    const log = new (await import('../operations/log.js')).Log(settings);
    app.useLogger(log);
    process.on('exit', () => log.flush());
    await checkMigrations(dataSource, settings);
    logRequests(server, log.requests, dataSource, settings);
    server.keepAliveTimeout = KEEP_ALIVE_MS;
    endOnSignals(app, server, settings);
    await setUp?.(app);
    await listen(app, settings);
    return app;
  } catch (error) {
    if (!(error instanceof PurlinError)) throw error;
    console.error(error.message);
    process.exit(1);
  }
}

async function checkMigrations(dataSource: DataSource, { root, isProduction }: Settings): Promise<void> {
  const pending = await new Migrator(dataSource, []).notApplied(migrationNamesIn(root));
  if (pending.length === 0) return;
  const message = `The database has pending migrations: ${pending.join(', ')}. Apply them with: npx purlin migrate`;
  if (isProduction) throw new PurlinError(message);
  logger.warn(message);
}

/** Nest's own hooks would destroy modules first, under the requests that still need them. */
function endOnSignals(app: NestExpressApplication, server: Server, { shutdownSeconds }: Settings): void {
  const drain = drainerOf(server);
  let isEnding = false;
  const end = async (signal: string): Promise<void> => {
    const draining = drain(shutdownSeconds * 1000);
    logger.log(`Stopping on ${signal}, once the requests in flight are answered.`);
    const cutOff = await draining;
    if (cutOff > 0) {
      logger.warn(`Requests cut off after ${shutdownSeconds} s (SHUTDOWN_SECONDS): ${cutOff}.`);
      // Their queries would keep the database from closing.
      setTimeout(() => process.exit(1), CLOSE_MS);
    }
    await (app.close as (signal: string) => Promise<void>)(signal);
    process.stdout.write('', () => process.exit(cutOff > 0 ? 1 : 0));
  };
  const onSignal = (signal: string): void => {
    // Under npm, one Ctrl+C arrives twice.
    if (isEnding) return;
    isEnding = true;
    end(signal).catch((error: unknown) => {
      logger.error(error);
      process.stdout.write('', () => process.exit(1));
    });
  };
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => onSignal(signal));
}

async function listen(
  app: NestExpressApplication,
  { host, port, basePath, isProduction }: Settings,
): Promise<void> {
  await app.listen(port, host).catch((error: { code?: string; syscall?: string }) => {
    if (error.code === 'EADDRINUSE')
      throw new PurlinError(`Port ${port} is in use. Stop what is using it, or set PORT to another.`);
    if (error.syscall !== 'listen' && error.syscall !== 'getaddrinfo') throw error;
    throw new PurlinError(`Cannot listen on ${host}:${port} (${error.code}). Check HOST and PORT.`);
  });
  const address = app.getHttpServer().address() as AddressInfo;
  const url = `http://${host.includes(':') ? `[${host}]` : host}:${address.port}${basePath}`;
  logger.log(`Listening on ${url} (${isProduction ? 'production' : 'development'})`);
}
