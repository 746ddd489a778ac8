import {
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageRoot } from '../../src/support/package-root.js';
import { GeneratedApp, succeeded } from '../support/generated-app.js';

const SHIPPED = [
  'package.json',
  'assets',
  'bin',
  'dist/src',
  'dist/generators',
  'generators/templates',
  'views',
];

/** Puts TypeORM 0.3 and sqlite3 in the place of the checkout's TypeORM and driver. */
export function useOwnTypeOrm(app: GeneratedApp): void {
  const inApp = (name: string) => app.path(`node_modules/${name}`);
  const nest = realpathSync(inApp('@nestjs'));
  for (const name of ['typeorm', 'better-sqlite3', '@nestjs', 'purlin', '.bin/purlin']) rmSync(inApp(name));

  const installed = install(app);
  for (const name of ['typeorm', 'sqlite3']) symlinkSync(join(installed, name), inApp(name));

  // What imports TypeORM is copied: through a link, it would find the checkout's.
  for (const path of SHIPPED) cpSync(join(packageRoot, path), inApp(`purlin/${path}`), { recursive: true });
  symlinkSync(inApp('purlin/bin/purlin.js'), inApp('.bin/purlin'));
  cpSync(join(nest, 'typeorm'), inApp('@nestjs/typeorm'), { recursive: true });
  for (const name of readdirSync(nest))
    if (name !== 'typeorm') symlinkSync(join(nest, name), inApp(`@nestjs/${name}`));
}

/** The oldest versions that the app admits. They are kept between runs, as sqlite3 may have to be compiled. */
function install(app: GeneratedApp): string {
  const { dependencies, allowScripts } = JSON.parse(app.read('package.json'));
  const [typeorm, sqlite3] = [dependencies.typeorm, dependencies.sqlite3].map((range) => range.slice(1));
  const name = `purlin-typeorm-${typeorm}-sqlite3-${sqlite3}-node-${process.versions.modules}-${process.arch}`;
  const kept = join(tmpdir(), name);
  if (existsSync(join(kept, 'node_modules/sqlite3/build/Release/node_sqlite3.node')))
    return join(kept, 'node_modules');

  const work = new GeneratedApp(mkdtempSync(`${kept}-`));
  try {
    work.write({ 'package.json': JSON.stringify({ dependencies: { typeorm, sqlite3 }, allowScripts }) });
    const env = { CFLAGS: '-O0', CXXFLAGS: '-O0', JOBS: '2' };
    succeeded(
      work.run('npm', ['install', '--omit=optional', '--prefer-offline', '--no-audit', '--no-fund'], { env }),
    );
    rmSync(kept, { recursive: true, force: true });
    renameSync(work.root, kept);
  } finally {
    rmSync(work.root, { recursive: true, force: true });
  }
  return join(kept, 'node_modules');
}
