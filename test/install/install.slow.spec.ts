import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packageRoot } from '../../src/support/package-root.js';
import { shopModels } from '../generators/shop-models.js';
import { GeneratedApp, succeeded } from '../support/generated-app.js';
import { isThorough } from '../support/needs.js';

const LONG = 20 * 60_000;

let work: GeneratedApp;
let clone: GeneratedApp;
let env: Record<string, string>;

beforeAll(() => {
  work = new GeneratedApp(realpathSync(mkdtempSync(join(tmpdir(), 'purlin-install-'))));
  clone = new GeneratedApp(work.path('clone'));
  const listed = new GeneratedApp(packageRoot).run('git', [
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  ]);
  for (const path of succeeded(listed).split('\0')) {
    if (path && existsSync(join(packageRoot, path))) cpSync(join(packageRoot, path), clone.path(path));
  }
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], [...author, 'commit', '-m', 'Purlin']])
    succeeded(clone.run('git', args));
  env = {
    npm_config_better_sqlite3_local_prebuilds: packDriver(),
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
    npm_config_fund: 'false',
  };
});
afterAll(() => rmSync(work.root, { recursive: true, force: true }));

/** The checkout's compiled SQLite driver, where the driver's installer looks before it downloads or compiles one. */
function packDriver(): string {
  const driver = join(packageRoot, 'node_modules/better-sqlite3');
  const { version } = JSON.parse(readFileSync(join(driver, 'package.json'), 'utf8'));
  const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}.tar.gz`;
  mkdirSync(work.path('prebuilds'));
  succeeded(
    work.run('tar', ['-czf', `prebuilds/${name}`, '-C', driver, 'build/Release/better_sqlite3.node']),
  );
  return work.path('prebuilds');
}

function tarball(): string {
  clone.linkPackages();
  rmSync(clone.path('node_modules/purlin'));
  succeeded(clone.run('npm', ['pack', '--pack-destination', work.root]));
  return work.path(`purlin-${JSON.parse(clone.read('package.json')).version}.tgz`);
}

const gitUrl = () => `git+${pathToFileURL(clone.root).href}`;
const sources = { 'npm pack': tarball, ...(isThorough && { 'a git URL': gitUrl }) };

describe.each(Object.entries(sources))('Purlin installed from %s', (title, source) => {
  let app: GeneratedApp;

  beforeAll(() => {
    const tool = new GeneratedApp(work.path(title));
    tool.write({ 'package.json': '{ "private": true }' });
    succeeded(tool.run('npm', ['install', source()], { env }));
    succeeded(tool.run('npx', ['--no', 'purlin', 'new', 'office'], { env }));
    // The app must stand alone.
    rmSync(tool.path('node_modules'), { recursive: true });
    app = new GeneratedApp(tool.path('office'));
    app.write(shopModels);
    succeeded(app.run('npx', ['--no', 'purlin', 'scaffold', 'Product', 'Category']));
  }, LONG);

  it('gives the app that very Purlin, without the sample', () => {
    expect(JSON.parse(app.read('package.json')).dependencies.purlin).toMatch(/^file:vendor\/purlin-.*\.tgz$/);
    for (const path of ['areas', 'dist/areas', 'dist/src/main.js', 'test', 'node_modules/@nestjs']) {
      expect([path, app.has(`node_modules/purlin/${path}`)]).toEqual([path, false]);
    }
  });

  it(
    'serves the scaffolded pages with npm start',
    async () => {
      const running = await app.start('npm', ['start']);
      try {
        const page = await (await fetch(`${running.url}/shop/products/new`)).text();
        expect(page).toContain('In stock');
        const stylesheet = /href="([^"]+\.css[^"]*)"/.exec(page)![1];
        expect((await fetch(running.url + stylesheet)).status).toBe(200);
      } finally {
        await running.stop();
      }
    },
    LONG,
  );

  it.each(isThorough ? ['typecheck', 'lint', 'test'] : ['typecheck'])(
    'makes an app that passes npm run %s',
    (script) => {
      succeeded(app.script(script));
    },
    LONG,
  );
});
