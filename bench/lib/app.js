// Makes apps with the real command line, outside the checkout, on the checkout's packages.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, realpathSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const checkout = resolve(import.meta.dirname, '../..');
export const account = { email: 'bench@example.com', password: 'made-up benchmark phrase' };

export function node(cwd, args, { env, input } = {}) {
  return execFileSync(process.execPath, args, {
    cwd,
    env: { ...process.env, ...env },
    input,
    encoding: 'utf8',
  });
}

export const purlin = (cwd, args, options) => node(cwd, [join(checkout, 'bin/purlin.js'), ...args], options);
export const tsc = (cwd, ...args) => node(cwd, [join(checkout, 'node_modules/typescript/bin/tsc'), ...args]);

export function newApp(folder, name) {
  purlin(folder, ['new', name, '--from', '*', '--skip-install']);
  const [root, packages] = [join(folder, name), realpathSync(join(checkout, 'node_modules'))];
  mkdirSync(join(root, 'node_modules'));
  for (const each of readdirSync(packages))
    symlinkSync(join(packages, each), join(root, 'node_modules', each));
  symlinkSync(checkout, join(root, 'node_modules/purlin'));
  return root;
}

/** The scaffolded Product pages, unedited, in an app with accounts; and the hand-written Nest app beside them. */
export function productApp(folder) {
  const root = newApp(folder, 'shop');
  cpSync(join(checkout, 'bench/models'), join(root, 'areas/shop/models'), { recursive: true });
  purlin(root, ['generate', 'auth']);
  purlin(root, ['scaffold', 'Product', 'Category', 'Review', '--public']);
  tsc(root);
  cpSync(join(checkout, 'bench/hand-written'), join(root, 'hand-written'), { recursive: true });
  tsc(root, '--project', 'hand-written');
  return root;
}
