import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { purlinManifest } from '../app/manifest.js';
import { npm } from '../new/npm.js';
import type { WriteOptions } from './plan.js';

const OTHER_MANAGERS = ['pnpm-lock.yaml', 'yarn.lock', 'bun.lock', 'bun.lockb'];
/** npm would repeat its warnings about all the app's packages, and bury what the generator has said. */
const QUIET = ['--no-audit', '--no-fund', '--loglevel=error'];

/** Installs those of Purlin's optional peers that the app lacks. Where it cannot, it says what to run. */
export function installPeers(root: string, names: readonly string[], { dryRun }: WriteOptions): void {
  const missing = [...new Set(names)].filter((name) => !isInstalled(root, name));
  if (missing.length === 0) return;
  const { peerDependencies = {} } = purlinManifest();
  // A caret would be lost in the shell of Windows. npm saves the range with one all the same.
  const wanted = missing.map((name) => `${name}@${peerDependencies[name].replace('^', '')}`);
  const usesNpm =
    existsSync(join(root, 'node_modules')) && !OTHER_MANAGERS.some((file) => existsSync(join(root, file)));
  if (usesNpm && !dryRun) {
    console.log(`\nInstalling ${missing.join(', ')}.`);
    if (npm(['install', '--include=dev', ...QUIET, ...wanted], { cwd: root, stdio: 'inherit' }).ok) return;
  }
  console.log(`\nThe app needs more packages. Run: npm install ${wanted.join(' ')}`);
}

function isInstalled(folder: string, name: string): boolean {
  if (existsSync(join(folder, 'node_modules', name, 'package.json'))) return true;
  return dirname(folder) !== folder && isInstalled(dirname(folder), name);
}
