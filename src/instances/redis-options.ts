import { isIP } from 'node:net';
import type { RedisOptions } from 'ioredis';
import { trustedAuthorities } from '../settings/authorities.js';
import type { Settings } from '../settings/settings.js';

/** Where `REDIS_URL` is and how to trust it, for every connection to it. Time limits and retries are the caller's. */
export function redisOptions(settings: Settings): RedisOptions {
  const { protocol, hostname, port, username, password, pathname, searchParams } = new URL(
    settings.redisUrl!,
  );
  const { family, db, ...others } = Object.fromEntries(searchParams);
  const host = hostname.replace(/^\[|\]$/g, '') || others.host || 'localhost';
  return {
    ...others,
    host,
    port: Number(port || others.port || 6379),
    db: Number(pathname.slice(1) || db || 0),
    ...(family && { family: Number(family) }),
    ...((username || password) && {
      username: decodeURIComponent(username),
      password: decodeURIComponent(password),
    }),
    // A hosted Redis often picks its certificate, or the very server, by the name that the client asks for.
    ...((protocol === 'rediss:' || others.tls) && {
      tls: { ...(!isIP(host) && { servername: host }), ...trustedAuthorities(settings) },
    }),
  };
}
