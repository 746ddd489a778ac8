import { readFile } from 'node:fs/promises';
import { posix } from 'node:path';
import type { Plugin } from 'esbuild';

const MODULE_SYNTAX = /^\s*(import\s*[\w{*'"]|export\b)/m;

/** A script or a stylesheet, minified, with the assets that it imports. `files` has each asset's path by its name. */
export async function bundle(name: string, files: ReadonlyMap<string, string>): Promise<Buffer> {
  const esbuild = await import('esbuild');
  const source = await readFile(files.get(name) as string, 'utf8');
  const options = { minify: true, logLevel: 'silent' } as const;
  // A classic script's top-level names are globals, which bundling would drop or rename.
  if (loaderOf(name) === 'js' && !MODULE_SYNTAX.test(source))
    return Buffer.from((await esbuild.transform(source, options)).code);
  const { outputFiles } = await esbuild.build({
    ...options,
    entryPoints: [name],
    bundle: true,
    format: 'esm',
    write: false,
    plugins: [resolveAsBrowser(name, files)],
  });
  return Buffer.from(outputFiles[0].contents);
}

/** Imports follow URLs, not folders, so that an app's file overrides Purlin's here as it does in development. */
function resolveAsBrowser(entry: string, files: ReadonlyMap<string, string>): Plugin {
  return {
    name: 'assets',
    setup(build) {
      build.onResolve({ filter: /./ }, ({ path, importer, kind }) => {
        if (kind === 'entry-point') return { path, namespace: 'asset' };
        const isBare = loaderOf(importer) === 'js' && !path.startsWith('.');
        if (isBare || /^([a-z][\w+.-]*:|\/|#)/i.test(path)) return { path, external: true };
        const name = posix.join(posix.dirname(importer), path);
        const isCode =
          kind !== 'url-token' && /\.(m?js|css)$/.test(name) && loaderOf(name) === loaderOf(importer);
        if (isCode && files.has(name)) return { path: name, namespace: 'asset' };
        return { path: `./${'../'.repeat(entry.split('/').length - 1)}${name}`, external: true };
      });
      build.onLoad({ filter: /./ }, async ({ path }) => ({
        contents: await readFile(files.get(path) as string),
        loader: loaderOf(path),
      }));
    },
  };
}

function loaderOf(name: string): 'css' | 'js' {
  return name.endsWith('.css') ? 'css' : 'js';
}
