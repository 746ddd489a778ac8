// An ESLint rule: no folder of src/ imports one that leads back to it.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';

const src = resolve(import.meta.dirname, '../src');

/** Undefined for a file that is outside src/, or directly in it. */
function folderOf(path) {
  const [first, ...rest] = relative(src, path).split(sep);
  return first !== '..' && rest.length > 0 ? first : undefined;
}

function readImports() {
  const imports = new Map();
  for (const name of readdirSync(src, { recursive: true }).filter((each) => each.endsWith('.ts'))) {
    const file = join(src, name);
    const targets = imports.get(folderOf(file)) ?? new Set();
    for (const [, specifier] of readFileSync(file, 'utf8').matchAll(/(?:from |import\()'(\.[^']+)'/g)) {
      targets.add(folderOf(resolve(dirname(file), specifier)));
    }
    if (folderOf(file)) imports.set(folderOf(file), targets);
  }
  return imports;
}

let imports;

function pathBetween(from, to, seen = new Set()) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of (imports ??= readImports()).get(from) ?? []) {
    const rest = pathBetween(next, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

export const noFolderCycles = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const own = folderOf(context.filename);
    const check = ({ source }) => {
      const target =
        source?.value?.startsWith('.') && folderOf(resolve(dirname(context.filename), source.value));
      const back = own && target && target !== own && pathBetween(target, own);
      if (back)
        context.report({ node: source, message: `This closes a cycle: ${[own, ...back].join(' → ')}.` });
    };
    return { ImportDeclaration: check, ImportExpression: check, ExportNamedDeclaration: check };
  },
};
