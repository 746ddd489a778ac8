import type { ClassDeclaration, SourceFile } from 'ts-morph';
import { areaOfPath } from '../app/files.js';
import { entityClassesIn } from '../entities/entity-files.js';
import type { AppSource } from './app-source.js';
import type { Problems } from './problems.js';
import { keysOf } from './properties.js';

/** The classes that a name, an `area/Name` or a path on the command line means. `area` decides between namesakes. */
export function findModels(
  source: AppSource,
  wanted: string,
  area: string | undefined,
  problems: Problems,
): ClassDeclaration[] {
  const isPath = /[/\\]|\.ts$/.test(wanted);
  const found = inItsArea(source, wanted) ?? (isPath ? atPath(source, wanted) : byName(source, wanted, area));
  if (typeof found !== 'string') return found;
  problems.add(undefined, found);
  return [];
}

/** The exported classes of some files that could each have a table. */
export function modelsIn(files: SourceFile[]): ClassDeclaration[] {
  return classesIn(files).filter(
    (type) =>
      type.isExported() &&
      !type.isAbstract() &&
      type.getTypeParameters().length === 0 &&
      keysOf(type).length > 0,
  );
}

function inItsArea(source: AppSource, wanted: string): ClassDeclaration[] | undefined {
  const found = classesIn(source.modelFiles).filter(
    (type) => `${areaOfPath(source.pathOf(type.getSourceFile()))}/${type.getName()}` === wanted,
  );
  return found.length > 0 ? found : undefined;
}

function atPath(source: AppSource, path: string): ClassDeclaration[] | string {
  const file = source.fileAt(path);
  if (!file) return `There is no file ${path}.`;
  // Where none will do, reading them all says what each one lacks.
  const found = [modelsIn([file]), file.getClasses()].find((classes) => classes.length > 0);
  return found ?? `${path} has no class. A model is an exported class.`;
}

function byName(source: AppSource, name: string, area: string | undefined): ClassDeclaration[] | string {
  const declared = classesIn(source.modelFiles);
  const all = declared.some((type) => type.getName() === name) ? declared : entityClassesIn(source);
  const pathOf = (type: ClassDeclaration): string => source.pathOf(type.getSourceFile());
  const named = all.filter((type) => type.getName() === name);
  const inArea = named.filter((type) => areaOfPath(pathOf(type)) === area);
  const found = inArea.length > 0 ? inArea : named;
  if (found.length === 1) return found;
  if (found.length > 1) {
    return `Several models are called ${name}. Give the path of one: ${found.map(pathOf).join(', ')}`;
  }

  const known = [...new Set(modelsIn(source.modelFiles).flatMap((type) => type.getName() ?? []))];
  const alike = known.find((other) => other.slice(0, 4).toLowerCase() === name.slice(0, 4).toLowerCase());
  const help = alike
    ? `Did you mean ${alike}?`
    : known.length > 0
      ? `The models are: ${known.join(', ')}.`
      : '';
  return `There is no class ${name} in areas/*/models/. Write it there, or give the path of its file. ${help}`.trim();
}

function classesIn(files: SourceFile[]): ClassDeclaration[] {
  return files.flatMap((file) => file.getClasses());
}
