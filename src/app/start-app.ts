import type { AddressInfo } from 'node:net';
import { ConsoleLogger, type Type } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { Settings } from '../settings/settings.js';
import { PurlinError } from '../support/errors.js';
import type { Awaitable } from '../support/types.js';
import { instantiate } from './create-app.js';

const NEST_CHATTER = new Set([
  'NestFactory',
  'InstanceLoader',
  'RoutesResolver',
  'RouterExplorer',
  'NestApplication',
]);

/** Leaves out Nest's line for each module and route, which `purlin routes` tells better. */
class QuietStartLogger extends ConsoleLogger {
  override log(message: unknown, ...rest: unknown[]): void {
    if (!NEST_CHATTER.has(rest.at(-1) as string)) super.log(message, ...rest);
  }
}

/**
 * Serves the app at `HOST` and `PORT`. `--production` on the command line sets `NODE_ENV`.
 * `setUp` runs before the first request: the place for `app.use(...)`.
 */
export async function startApp(
  module: Type,
  setUp?: (app: NestExpressApplication) => Awaitable<void>,
): Promise<NestExpressApplication> {
  if (process.argv.includes('--production')) process.env.NODE_ENV = 'production';
  try {
    const app = await instantiate(module);
    app.useLogger(new QuietStartLogger({ logLevels: ['log', 'warn', 'error', 'fatal'] }));
    app.enableShutdownHooks();
    await setUp?.(app);
    await listen(app);
    return app;
  } catch (error) {
    if (!(error instanceof PurlinError)) throw error;
    console.error(error.message);
    process.exit(1);
  }
}

async function listen(app: NestExpressApplication): Promise<void> {
  const { host, port, basePath } = app.get(Settings);
  await app.listen(port, host).catch((error: { code?: string }) => {
    if (error.code !== 'EADDRINUSE') throw error;
    throw new PurlinError(`Port ${port} is in use. Stop what is using it, or set PORT to another.`);
  });
  const address = app.getHttpServer().address() as AddressInfo;
  console.log(`Listening on http://${host.includes(':') ? `[${host}]` : host}:${address.port}${basePath}`);
}
