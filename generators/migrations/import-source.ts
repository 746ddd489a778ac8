import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { compileFunction } from 'node:vm';
import { ts } from 'ts-morph';

type Exports = Record<PropertyKey, unknown>;

/** Runs a TypeScript file without checking its types. What it imports is loaded only if it is used. */
export function importSource(file: string, loaded = new Map<string, Exports>()): Exports {
  const known = loaded.get(file);
  if (known) return known;
  const { outputText, diagnostics = [] } = ts.transpileModule(readFileSync(file, 'utf8'), {
    fileName: file,
    reportDiagnostics: true,
    compilerOptions: {
      module: ts.ModuleKind.CommonJS,
      target: ts.ScriptTarget.ES2022,
      experimentalDecorators: true,
    },
  });
  const mistake = diagnostics.find((diagnostic) => diagnostic.file);
  if (mistake) throw new SyntaxError(ts.flattenDiagnosticMessageText(mistake.messageText, '\n'));

  const load = (specifier: string): Exports =>
    specifier.startsWith('.') && specifier.endsWith('.js')
      ? importSource(resolve(dirname(file), specifier.replace(/\.js$/, '.ts')), loaded)
      : (createRequire(file)(specifier) as Exports);
  const require = (specifier: string): unknown =>
    specifier.startsWith('.') ? new Proxy({}, { get: (_, name) => load(specifier)[name] }) : load(specifier);

  const exports: Exports = {};
  loaded.set(file, exports);
  compileFunction(outputText, ['exports', 'require'], { filename: file })(exports, require);
  return exports;
}
