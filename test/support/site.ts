import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Module, type ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { ErrorLog, PurlinModule, type ErrorReport, type PurlinOptions, type Schema, type User } from 'purlin';
import { DataSource } from 'typeorm';
import { Migrator } from '../../src/migrations/migrator.js';
import { Visitor } from './visitor.js';

export interface SitePlan extends ModuleMetadata {
  options?: PurlinOptions;
  /** By their paths from the app's root. */
  files?: Record<string, string>;
  /** The content of `.env`. */
  settings?: Record<string, string>;
  /** Leaves errors to Purlin's own log, in place of `site.errors`. */
  ownErrorLog?: boolean;
  tables?(schema: Schema): Promise<void>;
  setUp?(app: NestExpressApplication): unknown;
}

/**
 * A small app in a temporary folder, started as `main.ts` would and reached over plain HTTP.
 * Unlike `testApp`, it lasts for a whole suite and lets a test write any header.
 */
export class Site {
  app!: NestExpressApplication;
  root = '';
  port = 0;
  readonly errors: ErrorReport[] = [];

  constructor(readonly plan: SitePlan) {}

  visitor(user?: Partial<User> | Record<string, unknown>) {
    return new Visitor(this, user);
  }

  get(path: string, headers?: Record<string, string>) {
    return this.visitor().get(path, headers);
  }

  write(path: string, text: string) {
    mkdirSync(dirname(join(this.root, path)), { recursive: true });
    writeFileSync(join(this.root, path), text);
  }

  async start() {
    const {
      options,
      files = {},
      settings,
      tables,
      setUp,
      imports = [],
      providers = [],
      controllers,
    } = this.plan;
    this.root ||= mkdtempSync(join(tmpdir(), 'purlin-site-'));
    const variables = Object.entries({ APP_SECRET: 'a test secret, 0123456789 abcdefghijk', ...settings });
    this.write('.env', variables.map(([name, value]) => `${name}=${value}`).join('\n'));
    for (const [path, text] of Object.entries(files)) this.write(path, text);

    const report = (error: ErrorReport) => this.errors.push(error);

    @Module({
      imports: [
        PurlinModule.forRoot({ errors: { mode: 'on' }, screens: true, ...options, root: this.root }),
        ...imports,
      ],
      providers: [
        ...(this.plan.ownErrorLog ? [] : [{ provide: ErrorLog, useValue: { report } }]),
        ...providers,
      ],
      controllers,
    })
    class AppModule {}

    this.app = await withoutVariables(variables, () =>
      NestFactory.create<NestExpressApplication>(AppModule, { abortOnError: false, logger: false }),
    );
    await new Migrator(this.app.get(DataSource), tables ? [{ name: '1-tables', up: tables }] : []).up();
    // As Passport does.
    this.app.use(
      (request: { headers: Record<string, string>; user?: unknown }, _: unknown, next: () => void) => {
        request.user = JSON.parse(request.headers['x-user'] ?? 'null');
        next();
      },
    );
    await setUp?.(this.app);
    await this.app.listen(0, '127.0.0.1');
    this.port = (this.app.getHttpServer().address() as AddressInfo).port;
    return this;
  }

  async restart() {
    await this.app.close();
    await this.start();
  }

  async stop() {
    await this.app?.close();
    rmSync(this.root, { recursive: true, force: true, maxRetries: 3 });
  }

  /** The message of the error that was reported last. */
  get lastError() {
    return (this.errors.at(-1)?.error as Error | undefined)?.message;
  }
}

/** Runs for the enclosing `describe`, or the whole file. */
export function serve(plan: SitePlan) {
  const site = new Site(plan);
  beforeAll(() => site.start());
  beforeEach(() => void site.errors.splice(0));
  afterAll(() => site.stop());
  return site;
}

/** Runs for one piece of work. */
export async function withSite(plan: SitePlan, work: (site: Site) => unknown = () => {}) {
  const site = new Site(plan);
  try {
    await work(await site.start());
  } finally {
    await site.stop();
  }
}

/** Holds requests inside an action until the test lets them go, so that no test depends on timing. */
export class Gate {
  arrived = 0;
  private readonly opened = new Promise<void>((resolve) => (this.open = resolve));
  declare open: () => void;

  pass() {
    this.arrived++;
    return this.opened;
  }

  reachedBy(count: number) {
    return until(() => this.arrived >= count);
  }
}

export async function until(isMet: () => unknown) {
  while (!(await isMet())) await new Promise((resolve) => setTimeout(resolve, 5));
}

/** The environment would win over the site's `.env`. */
async function withoutVariables<T>(variables: [string, string][], work: () => Promise<T>) {
  const before = { ...process.env };
  for (const name of ['DATABASE_URL', 'REDIS_URL', ...variables.map(([name]) => name)])
    delete process.env[name];
  try {
    return await work();
  } finally {
    Object.assign(process.env, before);
  }
}
