import {
  createHmac,
  createSecretKey,
  hash,
  randomBytes,
  randomFillSync,
  timingSafeEqual,
  type KeyObject,
} from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Settings } from '../settings/settings.js';

/** Signs with `APP_SECRET`. A signature made for one purpose is worthless for another. */
@Injectable()
export class Signer {
  private known?: KeyObject[];

  constructor(private readonly settings: Settings) {}

  sign(purpose: string, text: string): string {
    return signWith(this.keys[0], purpose, text);
  }

  /** Takes a signature by one of `OLD_APP_SECRETS` too. */
  verify(purpose: string, text: string, signature: string): boolean {
    const given = Buffer.from(signature);
    return this.signatures(purpose, text)
      .map((good) => Buffer.from(good))
      .some((good) => good.length === given.length && timingSafeEqual(good, given));
  }

  /** By the present secret and each old one. */
  signatures(purpose: string, text: string): string[] {
    return this.keys.map((key) => signWith(key, purpose, text));
  }

  /** A JSON value that its holder can read but not change. */
  seal(purpose: string, value: unknown): string {
    const text = Buffer.from(JSON.stringify(value)).toString('base64url');
    return `${text}.${this.sign(purpose, text)}`;
  }

  unseal<T>(purpose: string, sealed: string | undefined): T | undefined {
    const [text, signature] = sealed?.split('.') ?? [];
    if (!signature || !this.verify(purpose, text, signature)) return undefined;
    return JSON.parse(Buffer.from(text, 'base64url').toString()) as T;
  }

  private get keys(): KeyObject[] {
    const { settings } = this;
    return (this.known ??= [settings.secret, ...settings.oldSecrets].map((secret) =>
      createSecretKey(secret, 'utf8'),
    ));
  }
}

function signWith(key: KeyObject, purpose: string, text: string): string {
  return createHmac('sha256', key).update(`${purpose}\0${text}`).digest('base64url');
}

export function randomToken(bytes = 32): string {
  return randomBytes(bytes).toString('base64url');
}

const pool = Buffer.alloc(4096);
let poolUsed = pool.length;

/** For short values that each request needs, since asking the system for a few bytes costs as much as for many. */
export function pooledRandom(bytes: number, encoding: 'hex' | 'base64url'): string {
  if (poolUsed + bytes > pool.length) {
    randomFillSync(pool);
    poolUsed = 0;
  }
  return pool.toString(encoding, poolUsed, (poolUsed += bytes));
}

/** What a store keeps in place of a token, so that a copy of the store opens no doors. */
export function digestOf(token: string): string {
  return hash('sha256', token, 'base64url');
}
