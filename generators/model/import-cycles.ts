import { Node, SyntaxKind, type Identifier, type SourceFile } from 'ts-morph';
import type { Problems } from './problems.js';
import type { Property } from './properties.js';
import { declarationsOf } from './syntax.js';

/**
 * For a decorated property, the compiler emits its class as a value, which is read while the file loads.
 * That fails when the class is further down in the file, or in a file that is waiting for this one.
 */
export function checkLoadOrder({ declaration }: Property, problems: Problems): void {
  const name = declaration.getTypeNode()?.asKind(SyntaxKind.TypeReference)?.getTypeName();
  if (!Node.isIdentifier(name) || !isEmitted(name)) return;
  const related = declarationsOf(name).find((node) => Node.isClassDeclaration(node));
  const file = declaration.getSourceFile();
  if (!related) return;

  if (related.getSourceFile() === file) {
    if (related.getPos() < declaration.getPos()) return;
    const fix = `Move ${name.getText()} above this class, or into a file of its own.`;
    problems.add(declaration.getNameNode(), `${name.getText()} is used here before it is defined. ${fix}`);
    return;
  }
  const imported = file.getImportDeclarations().find((each) => valuesFrom(each).includes(name.getText()));
  const from = imported?.getModuleSpecifierSourceFile();
  if (!imported || !from || !loads(from, file, new Set())) return;
  problems.add(
    imported,
    `This file and ${from.getBaseName()} import each other, so they can fail to load. ` +
      `Write: import type { ${name.getText()} } from ${imported.getModuleSpecifier().getText()};`,
  );
}

function loads(file: SourceFile, wanted: SourceFile, seen: Set<SourceFile>): boolean {
  if (file === wanted) return true;
  if (seen.has(file)) return false;
  seen.add(file);
  const emitted = file.getDescendantsOfKind(SyntaxKind.Identifier).filter(isEmitted);
  const imports = file
    .getImportDeclarations()
    .filter((each) => emitted.some((name) => valuesFrom(each).includes(name.getText())));
  return [...imports, ...file.getExportDeclarations().filter((each) => !each.isTypeOnly())]
    .flatMap((each) => each.getModuleSpecifierSourceFile() ?? [])
    .some((next) => loads(next, wanted, seen));
}

/** The local names that an import declares without `type`. */
function valuesFrom(declaration: ReturnType<SourceFile['getImportDeclarations']>[number]): string[] {
  if (declaration.isTypeOnly()) return [];
  const named = declaration.getNamedImports().filter((specifier) => !specifier.isTypeOnly());
  return [
    declaration.getDefaultImport(),
    declaration.getNamespaceImport(),
    ...named.map((specifier) => specifier.getAliasNode() ?? specifier.getNameNode()),
  ].flatMap((name) => name?.getText() ?? []);
}

function isEmitted(name: Identifier): boolean {
  const parent = name.getParent();
  if (!Node.isTypeReference(parent)) return !name.getFirstAncestorByKind(SyntaxKind.ImportDeclaration);
  const owner = parent.getParent();
  return Node.isPropertyDeclaration(owner) && owner.getDecorators().length > 0;
}
