import type { Server } from 'node:http';
import { HttpAdapterHost } from '@nestjs/core';
import { Settings } from '../settings/settings.js';
import { PurlinError } from '../support/errors.js';
import type { Services } from '../support/services.js';

/**
 * What a link that leaves the site starts with: `APP_URL`, or outside production, where the app listens.
 * It is never a request's Host header, which is the requester's to choose.
 */
export function originOf(services: Services): string | undefined {
  const settings = services.get(Settings);
  const url = settings.get('APP_URL');
  if (url || settings.isProduction) return url && new URL(url).origin;
  const server = services.find(HttpAdapterHost)?.httpAdapter?.getHttpServer() as Server | undefined;
  const bound = server?.address();
  const { address, port } =
    typeof bound === 'object' && bound ? bound : { address: settings.host, port: settings.port };
  const host = ['0.0.0.0', '::'].includes(address) ? '127.0.0.1' : address;
  return `${server && 'setSecureContext' in server ? 'https' : 'http'}://${host.includes(':') ? `[${host}]` : host}:${port}`;
}

export function requireOrigin(services: Services): string {
  const origin = originOf(services);
  if (origin) return origin;
  throw new PurlinError(
    'A link in a mail needs APP_URL. Set it to the address of the site, such as https://orders.example.com.',
  );
}
