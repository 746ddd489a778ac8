import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseEnv } from 'node:util';
import { PurlinError } from '../support/errors.js';

export type Variables = Readonly<Record<string, string | undefined>>;

const SHORTEST_SECRET = 32;

/** What varies between deployments, from the environment and then from `.env`. Inject it anywhere. */
export class Settings {
  readonly isProduction: boolean;
  readonly host: string;
  readonly port: number;
  readonly httpsPort: number;
  readonly databaseUrl: string;
  /** Empty, or a path such as `/office`. */
  readonly basePath: string;
  readonly locale: string;
  readonly timeZone: string;
  /** In the terms of Express's `trust proxy`. */
  readonly trustedProxies: string | undefined;
  /** `database`, or `disk:` and a folder. */
  readonly fileStorage: string | undefined;
  /** Set when instances share sessions, locks, throttling and cached output through Redis. */
  readonly redisUrl: string | undefined;
  private readonly variables: Variables;
  private readonly problems: string[] = [];
  private keptSecret?: string;

  constructor(
    readonly root: string,
    overrides: Variables = {},
  ) {
    const file = join(root, '.env');
    const fromFile = existsSync(file) ? parseEnv(readFileSync(file, 'utf8')) : {};
    this.variables = { ...fromFile, ...process.env, ...overrides };

    this.isProduction = this.get('NODE_ENV') === 'production';
    this.host = this.get('HOST') ?? '127.0.0.1';
    this.port = Number(this.checked('PORT', '3000', isPort, 'a number from 0 to 65535'));
    this.httpsPort = Number(this.checked('HTTPS_PORT', '443', isPort, 'a number from 0 to 65535'));
    this.databaseUrl = this.get('DATABASE_URL') ?? 'sqlite:data/app.db';
    this.basePath = this.checked('BASE_PATH', '', isPath, 'a path such as /office').replace(/\/$/, '');
    this.locale = this.checked('LOCALE', 'en-US', isLocale, 'a language tag such as en-GB');
    this.timeZone = this.checked('TIME_ZONE', 'UTC', isTimeZone, 'a time zone such as Europe/Paris');
    this.trustedProxies = this.get('TRUSTED_PROXIES');
    this.fileStorage =
      this.checked('FILE_STORAGE', '', isStorage, 'database, or disk: and a folder') || undefined;
    this.redisUrl = this.get('REDIS_URL');

    if (this.redisUrl && !(/^rediss?:\/\//.test(this.redisUrl) && URL.canParse(this.redisUrl)))
      this.problems.push('REDIS_URL must look like redis://host:6379 or rediss://user:password@host.');
    if (!/^(sqlite:.|postgres(ql)?:\/\/)/.test(this.databaseUrl)) {
      this.problems.push('DATABASE_URL must look like sqlite:data/app.db or postgres://user@host/database.');
    }
    if (this.isProduction && (this.get('APP_SECRET') ?? '').length < SHORTEST_SECRET) {
      this.problems.push(
        `Production needs an APP_SECRET of ${SHORTEST_SECRET} characters or more. Make one with: openssl rand -hex 32`,
      );
    }
    if (this.problems.length > 0) {
      throw new PurlinError(
        ['Correct these settings, in the environment or in .env:', ...this.problems].join('\n  '),
      );
    }
  }

  /** Any variable, including the app's own. Blank counts as not set. */
  get(name: string): string | undefined {
    return this.variables[name] || undefined;
  }

  /** `APP_SECRET`. Outside production, a clone without `.env` gets one that is kept in data/. */
  get secret(): string {
    return this.get('APP_SECRET') ?? (this.keptSecret ??= keepSecretIn(join(this.root, 'data', 'secret')));
  }

  private checked(
    name: string,
    fallback: string,
    isValid: (text: string) => boolean,
    expected: string,
  ): string {
    const text = this.get(name);
    if (text === undefined || isValid(text)) return text ?? fallback;
    this.problems.push(`${name} is "${text}", but must be ${expected}.`);
    return fallback;
  }
}

export function newSecret(): string {
  return randomBytes(32).toString('hex');
}

function keepSecretIn(file: string): string {
  if (!existsSync(file)) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, newSecret(), { mode: 0o600 });
  }
  return readFileSync(file, 'utf8');
}

const isPort = (text: string): boolean => /^\d{1,5}$/.test(text) && Number(text) <= 65535;
const isPath = (text: string): boolean => /^(\/[\w.~-]+)*\/?$/.test(text);
const isStorage = (text: string): boolean => /^(database$|disk:.)/.test(text);
const isLocale = (text: string): boolean => succeeds(() => new Intl.Locale(text));
const isTimeZone = (timeZone: string): boolean => succeeds(() => new Intl.DateTimeFormat('en', { timeZone }));

function succeeds(attempt: () => unknown): boolean {
  try {
    attempt();
    return true;
  } catch {
    return false;
  }
}
