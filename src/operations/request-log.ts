import type { Server } from 'node:http';
import type { Request } from 'express';
import type { Logger } from 'pino';
import type { DataSource } from 'typeorm';
import { LIVE_PATH } from '../context/look.js';
import { loggedPathOf } from '../http/logged-path.js';
import { requestIdOf } from '../http/request-id.js';
import type { Settings } from '../settings/settings.js';
import { ASSETS_PATH } from '../views/assets.js';
import { HEALTH_PATH } from './health.js';
import { requestTrace } from './request-trace.js';

/** Gives each request an id, and a line in the log once it is answered. Headers and bodies are never logged. */
export function logRequests(
  server: Server,
  log: Logger,
  dataSource: DataSource,
  { basePath, trustedProxies }: Settings,
): void {
  // Not as a subscriber, which would keep queries from the quick way: see DirectReads.
  const { logger } = dataSource;
  const logQuery = logger.logQuery.bind(logger);
  logger.logQuery = (...query): unknown => {
    const trace = requestTrace.getStore();
    if (trace) trace.queries++;
    return logQuery(...query);
  };

  const requests = log.child({ context: 'Request' });
  server.prependListener('request', (request: Request, response) => {
    const startedAt = performance.now();
    const requestId = requestIdOf(request, trustedProxies && request.headers['x-request-id']);
    const trace = { requestId, queries: 0 };
    requestTrace.enterWith(trace);
    response.setHeader('X-Request-Id', requestId);
    response.on('close', () => {
      const path = loggedPathOf(request);
      // A stream of events ends when its reader leaves.
      const isStream = path === basePath + LIVE_PATH && response.headersSent;
      const status = response.writableEnded || isStream ? response.statusCode : undefined;
      const isRoutine =
        response.statusCode < 400 &&
        (isStream || [ASSETS_PATH, HEALTH_PATH].some((start) => path.startsWith(`${basePath}${start}/`)));
      const ms = Math.round(performance.now() - startedAt);
      requests[isRoutine ? 'debug' : 'info'](
        { method: request.method, path, status, ms, requestId, queries: trace.queries },
        status ? 'Answered' : 'Aborted',
      );
    });
  });
}
