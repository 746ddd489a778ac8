import type { Request } from 'express';

const WITH_PORT = /^\[([^\]]+)\](?::\d+)?$|^([^[]*\.\d+):\d+$/;

/**
 * Some proxies, such as Azure's, add the port to each address. Express would take it for part of the address, so
 * that every connection is a new caller, and no proxy in the chain is recognised.
 */
export function dropForwardedPorts({ headers, app }: Request): void {
  const chain = headers['x-forwarded-for'];
  if (typeof chain !== 'string' || !chain.includes(':') || !app.get('trust proxy')) return;
  headers['x-forwarded-for'] = chain
    .split(',')
    .map((address) => address.trim().replace(WITH_PORT, '$1$2'))
    .join(', ');
}
