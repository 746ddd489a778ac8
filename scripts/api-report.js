// Writes docs/public-api.txt from the built declarations; with --check, fails when that file is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { createPatch } from 'diff';
import ts from 'typescript';

const REPORT = 'docs/public-api.txt';
const HELPERS = 'dist/src/views/helpers/index.d.ts';
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = [
  ...Object.entries(exports).flatMap(([path, { types }]) =>
    types ? [[`purlin${path.slice(1)}`, types]] : [],
  ),
  ['the matchers, as `expect` has them', 'dist/src/testing/matchers.d.ts'],
  ['the helpers of views', HELPERS],
];

const program = ts.createProgram(
  entries.map(([, file]) => file),
  { module: ts.ModuleKind.NodeNext, types: ['node'], strict: true },
);
const isOurs = (node) => resolve(node.getSourceFile().fileName).startsWith(resolve('dist'));
const faults = program
  .getSourceFiles()
  .filter(isOurs)
  .flatMap((file) => program.getSemanticDiagnostics(file));
if (faults.length > 0) {
  console.error(ts.formatDiagnostics(faults, ts.createCompilerHost({})));
  console.error('These declarations name something that is @internal. Mark them @internal too.');
  process.exit(1);
}

const checker = program.getTypeChecker();
// How a function takes its options apart is no part of its signature.
const substituteNode = (_hint, node) =>
  ts.isObjectBindingPattern(node) ? ts.factory.createIdentifier('options') : node;
const printer = ts.createPrinter({ removeComments: true }, { substituteNode });
const resolved = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const byName = (a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0);

/** Each statement that declares the symbol at the top of one of Purlin's files. */
function statementsOf(symbol) {
  return (symbol.declarations ?? [])
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter((node) => node.parent && ts.isSourceFile(node.parent) && isOurs(node));
}

/** Compilers differ in the quotes of a type that they infer, so all become single. */
function print(symbol) {
  const texts = statementsOf(symbol).map((node) =>
    printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()),
  );
  return texts
    .join('\n')
    .replace(/^(export )?(declare )?/gm, '')
    .replace(/^ *(private |#private).*\n/gm, '')
    .replace(/"([^"'\n]*)"/g, "'$1'")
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

function printExport(alias) {
  const symbol = resolved(alias);
  reach(symbol);
  const isTypeOnly = alias.declarations.some(ts.isTypeOnlyExportDeclaration);
  return (isTypeOnly && symbol.flags & ts.SymbolFlags.Class ? '/* type only */ ' : '') + print(symbol);
}

/** A view does not pass the first parameter. */
const printHelper = (alias) => print(resolved(alias)).replace(/\(\w+: Call(, )?/, '(');

const listed = new Set();
const body = entries.map(([title, file]) => {
  const aliases = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
    .filter((alias) => !listed.has(resolved(alias)))
    .sort(byName);
  for (const alias of aliases) listed.add(resolved(alias));
  return `// ${title}\n\n${aliases.map(file === HELPERS ? printHelper : printExport).join('\n')}\n`;
});
const parts = [...reached].filter((symbol) => !listed.has(symbol)).sort(byName);
body.push(
  `// Parts of the above. They are not exported, so their names may change.\n\n${parts.map(print).join('\n')}\n`,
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
