import type { Server } from 'node:http';
import type { WebSocketAdapter } from '@nestjs/common';
import { HttpAdapterHost, type ApplicationConfig } from '@nestjs/core';
import type { LiveOptions } from '../live/options.js';
import { PurlinError } from '../support/errors.js';
import { memo } from '../support/memo.js';
import type { Services } from '../support/services.js';
import { guardAdapter } from './guard-adapter.js';
import type { GatewayOptions } from './options.js';
import { Sockets } from './sockets.js';

type AdapterClass = new (server: Server) => WebSocketAdapter;

/** Nest asks for its adapter once the app has had its chance to set one. Whichever that is gets guarded then. */
export async function guardGateways(
  config: ApplicationConfig,
  services: Services,
  options: GatewayOptions,
  live: LiveOptions,
): Promise<Sockets> {
  const Installed = await installedAdapter();
  const sockets = new Sockets(services, options, live);
  const guarded = memo((adapter: WebSocketAdapter) => guardAdapter(adapter, sockets));
  const chosen = config.getIoAdapter.bind(config);
  config.getIoAdapter = () => {
    if (!chosen()) {
      if (!Installed)
        throw new PurlinError('A gateway needs a platform. Run: npm install @nestjs/platform-ws');
      config.setIoAdapter(new Installed(services.get(HttpAdapterHost).httpAdapter.getHttpServer()));
    }
    return guarded(chosen());
  };
  return sockets;
}

async function installedAdapter(): Promise<AdapterClass | undefined> {
  const unlessMissing = (error: { code?: string }): undefined => {
    if (error.code?.endsWith('MODULE_NOT_FOUND')) return undefined;
    throw error;
  };
  return (
    (await import('@nestjs/platform-ws').catch(unlessMissing))?.WsAdapter ??
    (await import('@nestjs/platform-socket.io').catch(unlessMissing))?.IoAdapter
  );
}
