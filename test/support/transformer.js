import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, relative } from 'node:path';

const require = createRequire(import.meta.url);
const root = join(import.meta.dirname, '../..');
const { compilerOptions } = require('../../tsconfig.json');
const settings = [
  compilerOptions,
  require('typescript/package.json').version,
  readFileSync(import.meta.filename, 'utf8'),
];
const settingsKey = digestOf(JSON.stringify(settings));

/** TypeScript for Jest. What the build has compiled from the very same text is not compiled again. */
export default {
  getCacheKey: (text, path) => digestOf([settingsKey, path, text].join('\0')),
  process(text, path) {
    const { code, map } = built(text, path) ?? transpile(text, path);
    return {
      code: code.replace(/\/\/# sourceMappingURL=\S+\s*$/, ''),
      map: { ...map, sourceRoot: undefined, sources: [path] },
    };
  },
};

function built(text, path) {
  const file = join(root, 'dist', relative(root, path)).replace(/ts$/, 'js');
  try {
    const map = JSON.parse(readFileSync(`${file}.map`, 'utf8'));
    const code = readFileSync(file, 'utf8');
    const isWhole = code.includes('//# sourceMappingURL=');
    return isWhole && map.sourcesContent[0] === text ? { code, map } : undefined;
  } catch {
    return undefined;
  }
}

function transpile(text, fileName) {
  const ts = require('typescript');
  const { outputText, sourceMapText, diagnostics } = ts.transpileModule(text, {
    fileName,
    compilerOptions: { ...compilerOptions, module: 'esnext', rootDir: undefined, outDir: undefined },
    reportDiagnostics: true,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  });
  const host = { getCanonicalFileName: String, getCurrentDirectory: () => root, getNewLine: () => '\n' };
  if (diagnostics.length > 0) throw new SyntaxError(ts.formatDiagnostics(diagnostics, host));
  return { code: outputText, map: JSON.parse(sourceMapText) };
}

function digestOf(text) {
  return createHash('sha1').update(text).digest('hex');
}
