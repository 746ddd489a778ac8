import type { ClassDeclaration } from 'ts-morph';
import { PurlinError } from '../../src/support/errors.js';
import type { App } from '../app/app.js';
import { areaOfPath } from '../app/files.js';
import { entityClassesOf } from '../entities/entity-files.js';
import { modelsIn } from '../model/find-models.js';
import type { ModelReader } from '../model/model-reader.js';

/** What `--all` means: each class in a models/ folder that has a key, and each `@Entity()` that has pages, in one area or in all. */
export function everyModel(
  app: App,
  { source, mappings }: ModelReader,
  area?: string,
): { classes: ClassDeclaration[]; notes: string[] } {
  const candidates = modelsIn(source.modelFiles);
  const bases = new Set(candidates.map((type) => type.getBaseClass()));
  const wanted = candidates.filter((type) => {
    const home = areaOfPath(source.pathOf(type.getSourceFile())) ?? '';
    if (area !== undefined) return home === area;
    // The accounts have pages of their own, which keep passwords hashed and hidden.
    const isAccount = home === 'account' && app.hasAccounts;
    return !isAccount || 'repository' in app.records.of({ area: home, name: type.getName() ?? '' }).options;
  });
  const skipped = wanted.filter((type) => bases.has(type) && !mappings.has(type));
  const withPages = app.records.all.filter(
    (record) => 'repository' in record.options && record.area === (area ?? record.area),
  );
  const classes = [
    ...wanted.filter((type) => !skipped.includes(type)),
    ...entityClassesOf(withPages, source),
  ];
  if (classes.length === 0) {
    throw new PurlinError(
      `There is no model in areas/${area ?? '*'}/models/. A model is an exported class with a key, such as \`id!: number\`.`,
    );
  }
  const notes = skipped.map(
    (type) => `${type.getName()} is a base class, so it was left out. To give it pages, scaffold it by name.`,
  );
  return { classes, notes };
}
