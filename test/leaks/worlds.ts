import { createDatabase, type Engine, type TestDatabase } from '../support/databases.js';
import { succeeded, type GeneratedApp, type RunningApp } from '../support/generated-app.js';
import { Visitor, type Answer } from '../support/visitor.js';
import { stepsFor, type Step } from './records.js';
import { PASSWORD, type Viewer } from './viewers.js';

export type Tables = Record<string, Record<string, unknown>[]>;

export interface Request {
  method: string;
  path: string;
  headers?: Record<string, string>;
  body?: string | Buffer;
}

/** One person's browser in each world. */
export type Browsers = Visitor[];

/** Two servers of one app, each with a database of its own. */
export class Worlds {
  /** Goes up with each request and each planted step. The servers take their time and chance from it. */
  private moment = 0;
  private readonly databases: TestDatabase[] = [];
  private readonly servers: RunningApp[] = [];

  async start(app: GeneratedApp, engine: Engine): Promise<void> {
    while (this.databases.length < 2) this.databases.push(await createDatabase(engine));
    await Promise.all(
      this.databases.map(async ({ url }, index) => {
        // With no worker, both worlds count their jobs alike at every moment.
        const env = {
          DATABASE_URL: url,
          NODE_ENV: 'test',
          TRUSTED_PROXIES: 'loopback',
          JOB_RUNNER: 'worker',
          // A world's clock is years ahead, so it would sweep the folders of other suites.
          TMPDIR: app.root,
        };
        succeeded(app.purlin('migrate', { env }));
        this.servers[index] = await app.start(process.execPath, ['world.js'], env);
      }),
    );
  }

  async stop(): Promise<void> {
    await Promise.all(this.servers.map((server) => server.stop()));
    for (const database of this.databases) await database.drop();
  }

  /** Starts both anew, differing in what the viewer may not see. Gives the viewer's API token, which holds in both. */
  async plant(viewer: Viewer): Promise<string> {
    const steps = [stepsFor(viewer, 0), stepsFor(viewer, 1)];
    const from = this.moment + 1;
    this.moment += steps[0].length;
    const tokens = await this.order<string>('plant', (index) => ({
      from,
      steps: steps[index],
      email: viewer.account?.email,
    }));
    expect(tokens[1]).toBe(tokens[0]);
    return tokens[0];
  }

  /** Takes the same steps in both. */
  async write(steps: Step[]): Promise<void> {
    await this.order('write', () => ({ steps }));
  }

  rows(): Promise<Tables[]> {
    return this.order('rows', () => ({}));
  }

  /** Signed in, if there is an address. */
  async browsers(email?: string): Promise<Browsers> {
    const browsers = this.servers.map(({ url }) => new Visitor({ port: Number(new URL(url).port) }));
    await this.send(browsers, { method: 'GET', path: '/account/login' });
    if (email === undefined) return browsers;
    const body = String(new URLSearchParams({ email, password: PASSWORD }));
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    const answers = await this.send(browsers, { method: 'POST', path: '/account/login', headers, body });
    expect(answers.map(({ status }) => status)).toEqual([303, 303]);
    // The anti-forgery token is the user's own.
    await this.send(browsers, { method: 'GET', path: '/account/password' });
    return browsers;
  }

  /** The same bytes go to both, but for the anti-forgery token. */
  send(browsers: Browsers, { method, path, headers, body }: Request): Promise<Answer[]> {
    const common = {
      accept: 'text/html',
      host: 'localhost',
      'x-request-id': String(++this.moment).padStart(8, '0'),
      ...headers,
    };
    return Promise.all(
      browsers.map((each) => each.send(method, path, { ...common, 'x-csrf-token': each.token }, body)),
    );
  }

  /** The end of what the servers have logged. */
  get log(): string {
    return this.servers.map(({ output }) => output.slice(-1500)).join('\n');
  }

  private order<T>(name: string, given: (index: number) => object): Promise<T[]> {
    return Promise.all(
      this.servers.map(async ({ output }, index) => {
        const [, port] = /Orders go to port (\d+)/.exec(output)!;
        const browser = new Visitor({ port: Number(port) });
        const { status, text } = await browser.send('POST', `/${name}`, {}, JSON.stringify(given(index)));
        if (status !== 200) throw new Error(text);
        // PostgreSQL gives its integers as texts.
        return JSON.parse(text, (_name, value) =>
          typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value,
        );
      }),
    );
  }
}
