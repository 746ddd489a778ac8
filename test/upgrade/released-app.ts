import { cpSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cachedFolder } from '../support/cached-folder.js';
import { GeneratedApp, succeeded, type Outcome } from '../support/generated-app.js';
import { checkout } from '../support/releases.js';

/** What `purlin new` made at a release. It runs on that release, with the checkout's other packages. */
export function createReleasedApp(commit: string): GeneratedApp {
  const work = new GeneratedApp(realpathSync(mkdtempSync(join(tmpdir(), 'purlin-upgrade-'))));
  // A copy, as the build is shared between checkouts, and must load the same Nest and TypeORM as the app.
  cpSync(buildOf(commit), work.path('release'), { recursive: true });
  symlinkSync(join(checkout, 'node_modules'), work.path('release/node_modules'));
  succeeded(node(work, 'release/bin/purlin.js', 'new', 'demo', '--from', '*', '--skip-install'));

  const app = new GeneratedApp(work.path('demo'));
  app.linkPackages();
  usePurlin(app, work.path('release'));
  return app;
}

/** Stands for `npm install` of the present Purlin. */
export function upgrade(app: GeneratedApp): void {
  usePurlin(app, checkout);
  // So that nothing can fall back on it.
  rmSync(app.path('../release'), { recursive: true });
}

function usePurlin(app: GeneratedApp, folder: string): void {
  for (const [link, target] of [
    ['purlin', folder],
    ['.bin/purlin', join(folder, 'bin/purlin.js')],
  ]) {
    rmSync(app.path(`node_modules/${link}`));
    symlinkSync(target, app.path(`node_modules/${link}`));
  }
}

function buildOf(commit: string): string {
  return cachedFolder(`release-${commit}`, (folder) => {
    const release = new GeneratedApp(folder);
    const shipped = ['package.json', 'tsconfig.json', 'assets', 'bin', 'generators', 'src', 'views'];
    const archive = ['archive', '--output', release.path('source.tar'), commit, ...shipped];
    succeeded(new GeneratedApp(checkout).run('git', archive));
    succeeded(release.run('tar', ['-xf', 'source.tar']));
    symlinkSync(join(checkout, 'node_modules'), release.path('node_modules'));
    // Its types were checked when it was released, against the libraries of that day.
    succeeded(node(release, 'node_modules/typescript/bin/tsc', '--noCheck'));
    for (const path of ['node_modules', 'source.tar', 'src']) rmSync(release.path(path), { recursive: true });
  });
}

function node(folder: GeneratedApp, ...args: string[]): Outcome {
  return folder.run(process.execPath, args);
}
