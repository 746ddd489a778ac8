// Makes apps with the real command line, outside the checkout, on the checkout's packages.
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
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

/** The same pages, where each product belongs to a company and has a cost that the benchmark's user may not read. */
export function guardedProductApp(folder) {
  const root = newApp(folder, 'guarded');
  const edit = (path, change) =>
    writeFileSync(join(root, path), change(readFileSync(join(root, path), 'utf8')));
  cpSync(join(checkout, 'bench/models'), join(root, 'areas/shop/models'), { recursive: true });
  writeFileSync(
    join(root, 'areas/shop/models/company.ts'),
    'export class Company { id!: number; name!: string; }',
  );
  edit('areas/shop/models/product.ts', (text) =>
    `import { Access, Tenant } from 'purlin';\nimport type { Company } from './company.js';\n${text}`.replace(
      /}\s*$/,
      "@Tenant() company!: Company;\n@Access({ read: ['Manager'] }) @Decimal(10, 2) cost?: string;\n}",
    ),
  );
  purlin(root, ['generate', 'auth']);
  edit('areas/account/models/user-account.ts', (text) =>
    `import type { Company } from '../../shop/models/company.js';\n${text}`.replace(
      /}\s*$/,
      'company?: Company;\n}',
    ),
  );
  purlin(root, ['scaffold', 'Product', 'Category', 'Review', '--public']);
  purlin(root, ['generate', 'entity', 'UserAccount']);
  tsc(root);
  return root;
}

/** The Product pages with --live, of which the benchmark's one user may have so many open. */
export function liveProductApp(folder, pages) {
  const root = newApp(folder, 'live');
  cpSync(join(checkout, 'bench/models'), join(root, 'areas/shop/models'), { recursive: true });
  purlin(root, ['generate', 'auth']);
  purlin(root, ['scaffold', 'Product', 'Category', 'Review', '--public', '--live']);
  const module = join(root, 'src/app.module.ts');
  writeFileSync(
    module,
    readFileSync(module, 'utf8').replace('forRoot({', `$& live: { connectionsPerUser: ${pages} },`),
  );
  tsc(root);
  return root;
}

/** Scaffolded pages of models with business rules, unedited. */
export function invoicingApp(folder) {
  const root = newApp(folder, 'invoicing');
  cpSync(join(checkout, 'bench/invoicing'), join(root, 'areas/billing/models'), { recursive: true });
  purlin(root, ['scaffold', 'Customer', 'Payment', 'Article', 'Invoice']);
  tsc(root);
  return root;
}

/** Generated reports, unedited: for each name, the sum of the sales by these groups. */
export function reportingApp(folder, reports) {
  const root = newApp(folder, 'reporting');
  cpSync(join(checkout, 'bench/sales'), join(root, 'areas/shop/models'), { recursive: true });
  purlin(root, ['scaffold', 'Region', 'Sale']);
  for (const [name, by] of Object.entries(reports))
    purlin(root, ['generate', 'report', name, '--model', 'Sale', '--by', by, '--sum', 'total']);
  tsc(root);
  return root;
}
