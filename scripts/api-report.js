// Writes docs/public-api.txt from the built declarations; with --check, fails when that file is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { createPatch } from 'diff';
import ts from 'typescript';

const REPORT = 'docs/public-api.txt';
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = [
  ...Object.entries(exports).flatMap(([path, { types }]) =>
    types ? [[`purlin${path.slice(1)}`, types]] : [],
  ),
  ['the helpers of views', 'dist/src/views/helpers/index.d.ts', { followsTypes: false }],
];

const program = ts.createProgram(
  entries.map(([, file]) => file),
  { module: ts.ModuleKind.NodeNext, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });
const resolved = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const isOurs = (node) => resolve(node.getSourceFile().fileName).startsWith(resolve('dist'));
const byName = (a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0);

/** Each statement that declares the symbol at the top of one of Purlin's files. */
function statementsOf(symbol) {
  return (symbol.declarations ?? [])
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter((node) => node.parent && ts.isSourceFile(node.parent) && isOurs(node));
}

function print(symbol) {
  const texts = statementsOf(symbol).map((node) =>
    printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()),
  );
  return texts
    .join('\n')
    .replace(/^(export )?(declare )?/gm, '')
    .replace(/^ *(private |#private).*\n/gm, '')
    .replaceAll('    ', '  ');
}

const reached = new Set();
function reach(symbol) {
  if (reached.has(symbol) || statementsOf(symbol).length === 0) return;
  reached.add(symbol);
  const visit = (node) => {
    const named = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (named) reach(resolved(named));
    ts.forEachChild(node, visit);
  };
  statementsOf(symbol).forEach(visit);
}

const sections = entries.map(([title, file, { followsTypes = true } = {}]) => {
  const symbols = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
    .map(resolved);
  if (followsTypes) symbols.forEach(reach);
  return [title, symbols];
});
const exported = new Set(sections.flatMap(([, symbols]) => symbols));
sections.push([
  'not exported, but a part of the above',
  [...reached].filter((symbol) => !exported.has(symbol)),
]);

const body = sections.map(
  ([title, symbols]) => `// ${title}\n\n${symbols.toSorted(byName).map(print).join('\n')}\n`,
);
const report = ['// Written by `npm run api`. A changed or removed line may break programs.\n', ...body].join(
  '\n',
);

if (!process.argv.includes('--check')) writeFileSync(REPORT, report);
else if (readFileSync(REPORT, 'utf8') !== report) {
  console.error(createPatch(REPORT, readFileSync(REPORT, 'utf8'), report));
  console.error('The public API has changed. If no program breaks, run: npm run api');
  process.exitCode = 1;
}
