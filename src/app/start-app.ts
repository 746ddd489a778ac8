import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Logger, type Type } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { DataSource } from 'typeorm';
import { drainerOf } from '../operations/drain.js';
import { logRequests } from '../operations/request-log.js';
import { Settings } from '../settings/settings.js';
import { inBackground } from '../support/background.js';
import { PurlinError } from '../support/errors.js';
import { sweepTemporaryFolders } from '../support/temporary-folders.js';
import type { Awaitable } from '../support/types.js';
import { endOnSignals } from './end-on-signals.js';
import { exitOnMistake, openApp } from './open-app.js';

/** Longer than a load balancer's usual 60 seconds, or it would send requests over connections that are closing. */
const KEEP_ALIVE_MS = 75_000;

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
    const { app, log } = await openApp(module);
    const [settings, dataSource, server] = [app.get(Settings), app.get(DataSource), app.getHttpServer()];
    logRequests(server, log.requests, dataSource, settings);
    setTimeLimits(server, settings);
    endOnSignals(app, settings.shutdownSeconds, drainerOf(server));
    await setUp?.(app);
    await listen(app, settings);
    inBackground(sweepTemporaryFolders());
    return app;
  } catch (error) {
    return exitOnMistake(error);
  }
}

function setTimeLimits(server: Server, { uploadSeconds }: Settings): void {
  const ms = uploadSeconds * 1000;
  server.keepAliveTimeout = KEEP_ALIVE_MS;
  server.requestTimeout = ms;
  // Node would swap the two limits if this were the longer, and looks at them only every 30 seconds.
  server.headersTimeout = Math.min(server.headersTimeout, ms);
  Object.assign(server, { connectionsCheckingInterval: Math.min(ms / 10, 30_000) });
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
