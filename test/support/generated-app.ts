import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { filesUnder } from '../../generators/app/files.js';
import { packageRoot } from '../../src/support/package-root.js';
import { linkCompiler } from './compiler.js';
import { isThorough } from './needs.js';
import { worker } from './worker.js';

type Variables = Record<string, string>;

export interface Outcome {
  status: number | null;
  /** Standard output, then standard error. */
  output: string;
}

export interface RunningApp {
  /** Of the server that started last. */
  readonly url: string;
  readonly output: string;
  /** Waits for output that has not been waited for yet. */
  waitFor(pattern: RegExp): Promise<void>;
  stop(): Promise<void>;
}

export const cli = join(packageRoot, 'bin', 'purlin.js');
/** Most commands end before optimised code pays, and take half the processor's time without it. */
const SHORT_RUN = ['--no-opt', '--single-threaded-gc'];
/** These only read and write files. The other commands, and an app's own generators, run the app's code. */
const WRITES_FILES =
  /^(new .*--skip-install|scaffold|generate (area|model|controller|action|view|entity|repository|test|auth|dashboard|mail|job))( |$)/;
/** For every process that a test starts. */
export const NODE_OPTIONS = `--max-semi-space-size=64 --v8-pool-size=1 --require ${JSON.stringify(join(import.meta.dirname, 'v8-flags.cjs'))}`;
const LISTENING = /Listening on (http:\S+)/g;

/**
 * An app that `purlin new` made outside the checkout. Its node_modules links to the checkout's packages
 * and to the built Purlin, so run `node scripts/build.js` first.
 */
export class GeneratedApp {
  constructor(readonly root: string) {}

  static create(files: Record<string, string> = {}, options: string[] = []): GeneratedApp {
    const folder = realpathSync(mkdtempSync(join(tmpdir(), 'purlin-app-')));
    succeeded(new GeneratedApp(folder).purlin(['new', 'demo', '--from', '*', '--skip-install', ...options]));
    const app = new GeneratedApp(join(folder, 'demo'));
    app.linkPackages();
    app.write(files);
    return app;
  }

  path(path: string): string {
    return join(this.root, path);
  }

  has(path: string): boolean {
    return existsSync(this.path(path));
  }

  read(path: string): string {
    return readFileSync(this.path(path), 'utf8');
  }

  write(files: Record<string, string>): void {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(path)), { recursive: true });
      writeFileSync(this.path(path), content);
    }
  }

  /** Fails when there is nothing to replace. */
  edit(path: string, old: string | RegExp, text: string): void {
    const edited = this.read(path).replace(old, text);
    if (edited === this.read(path)) throw new Error(`${path} has no ${old}:\n${edited}`);
    this.write({ [path]: edited });
  }

  /** The text of every file that the app would commit. */
  snapshot(): Record<string, string> {
    const paths = readdirSync(this.root, { withFileTypes: true })
      .filter(({ name }) => !['node_modules', 'dist', 'data', '.git'].includes(name))
      .flatMap((entry) => (entry.isDirectory() ? filesUnder(this.root, entry.name) : entry.name));
    return Object.fromEntries(paths.map((path) => [path, this.read(path)]));
  }

  /** A text is split at its spaces. */
  purlin(args: string | string[], options?: { env?: Variables; input?: string }): Outcome {
    const words = typeof args === 'string' ? args.split(' ') : args;
    if (!options && this.needsNoProcess(words.join(' '))) {
      const { status, output } = worker.runInResident({ args: words, cwd: this.root, env: environment() });
      return { status, output };
    }
    return this.run(process.execPath, [...(words[0] === 'check' ? [] : SHORT_RUN), cli, ...words], options);
  }

  /** One of the app's npm scripts. */
  script(name: string, ...args: string[]): Outcome {
    return this.run('npm', ['run', '--silent', name, '--', ...args]);
  }

  /** `npm test`, with the app's suites joined into one, since most of the time of each goes into loading Nest and TypeORM. */
  test({ env, only = /./ }: { env?: Variables; only?: RegExp } = {}): Outcome {
    const suites = filesUnder(this.root, 'test').filter(
      (path) => path.endsWith('.spec.ts') && only.test(path),
    );
    this.write({ 'test/all.ts': suites.map((path) => `import '../${path}';\n`).join('') });
    const flags = ['--runInBand', '--verbose', '--testMatch', '**/test/all.ts'];
    const outcome = this.run('npm', ['run', '--silent', 'test', '--', ...flags], { env });
    rmSync(this.path('test/all.ts'));
    return outcome;
  }

  run(command: string, args: string[], { env, input }: { env?: Variables; input?: string } = {}): Outcome {
    const result = spawnSync(command, args, {
      cwd: this.root,
      env: environment(env),
      input,
      encoding: 'utf8',
    });
    return { status: result.status, output: `${result.stdout}${result.stderr}${result.error ?? ''}` };
  }

  /** Builds if need be, migrates, and serves on a free port. */
  serve(env: Variables = {}): Promise<RunningApp> {
    succeeded(this.purlin('migrate', { env }));
    return this.start(process.execPath, ['dist/src/main.js'], env);
  }

  /** Runs a command that serves the app, until it listens. */
  async start(command: string, args: string[], env: Variables = {}): Promise<RunningApp> {
    const child = spawn(command, args, {
      cwd: this.root,
      env: environment({ PORT: '0', ...env }),
      detached: true,
    });
    const closed = once(child, 'close');
    let [output, seen] = ['', 0];
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
    const isRunning = () => child.exitCode === null && child.signalCode === null;
    const running: RunningApp = {
      get url() {
        return [...output.matchAll(LISTENING)].at(-1)![1];
      },
      get output() {
        return output;
      },
      async waitFor(pattern) {
        while (output.slice(seen).search(pattern) < 0) {
          if (!isRunning()) throw new Error(`It ended before it printed ${pattern}:\n${output}`);
          await new Promise((resolve) => setTimeout(resolve, 50));
        }
        seen = output.length;
      },
      async stop() {
        // The whole group, since npm does not pass every signal on.
        if (isRunning()) process.kill(-child.pid!, 'SIGTERM');
        await closed;
      },
    };
    await running.waitFor(LISTENING);
    return running;
  }

  remove(): void {
    rmSync(dirname(this.root), { recursive: true, force: true });
  }

  linkPackages(): void {
    const packages = realpathSync(join(packageRoot, 'node_modules'));
    mkdirSync(this.path('node_modules/.bin'), { recursive: true });
    const names = readdirSync(packages).filter((name) => !name.startsWith('.'));
    for (const name of [...names, ...readdirSync(join(packages, '.bin')).map((bin) => `.bin/${bin}`)]) {
      if (name !== 'typescript' && name !== '.bin/tsc')
        symlinkSync(join(packages, name), this.path(`node_modules/${name}`));
    }
    linkCompiler(packages, this.path('node_modules'));
    symlinkSync(packageRoot, this.path('node_modules/purlin'));
    symlinkSync(cli, this.path('node_modules/.bin/purlin'));
  }

  /** A thorough run gives every command a process of its own. */
  private needsNoProcess(line: string): boolean {
    if (isThorough || !WRITES_FILES.test(line) || / (-h|--help|--version|--from-db)\b/.test(line))
      return false;
    const own = this.path('node_modules/purlin');
    return line.startsWith('new ') || (existsSync(own) && realpathSync(own) === realpathSync(packageRoot));
  }
}

/** The output of a command that must have worked. */
export function succeeded({ status, output }: Outcome): string {
  if (status !== 0) throw new Error(`The command ended with status ${status}:\n${output}`);
  return output;
}

/** Without what the test runner and npm have set for themselves. */
function environment(added: Variables = {}): NodeJS.ProcessEnv {
  const own =
    /^(NODE_ENV|JEST_WORKER_ID|DATABASE_URL|FORCE_COLOR|npm_(package|lifecycle|config_local_prefix).*)$/;
  const kept = Object.fromEntries(Object.entries(process.env).filter(([name]) => !own.test(name)));
  return { ...kept, NODE_OPTIONS: `${NODE_OPTIONS} ${kept.NODE_OPTIONS ?? ''}`, ...added };
}
