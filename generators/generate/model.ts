import { kebabCase } from 'change-case';
import { PurlinError } from '../../src/support/errors.js';
import { App } from '../app/app.js';
import { importPath } from '../app/files.js';
import { checkAreaName, classNameFor } from '../app/names.js';
import { AppSource } from '../model/app-source.js';
import type { Exported } from '../model/description.js';
import type { WriteOptions } from '../plan/plan.js';
import { writePlans } from '../plan/writer.js';
import { readPropertySpec, type PropertySpec } from './property-spec.js';

const VALIDATORS = /^(Is[A-Z]|MaxLength$)/;

export async function generateModel(
  given: string,
  texts: string[],
  options: WriteOptions & { area?: string },
): Promise<void> {
  const app = new App();
  const name = classNameFor(given, 'a model');
  const area = checkAreaName(options.area ?? app.currentArea);
  const pathOf = (model: string): string => `areas/${area}/models/${kebabCase(model)}.ts`;
  const path = pathOf(name);
  if (app.has(path)) throw new PurlinError(`${path} exists. Edit it, then run: purlin scaffold ${name}`);

  const properties = withKey(name, texts.map(readPropertySpec));
  const source = new AppSource(app.root);
  const known = source.modelFiles
    .flatMap((file) => [...file.getClasses(), ...file.getEnums()])
    .flatMap((declaration) => source.exportOf(declaration) ?? [])
    .sort(
      (a, b) => Number(b.file.startsWith(`areas/${area}/`)) - Number(a.file.startsWith(`areas/${area}/`)),
    );
  const related = [...new Set(properties.flatMap((property) => property.related ?? []))]
    .filter((other) => other !== name)
    .map(
      (other): Exported => known.find((each) => each.name === other) ?? { name: other, file: pathOf(other) },
    );

  // A decorator gives way to a class of its name, as in a model called Key.
  const classes = [name, ...related.map((other) => other.name)];
  const local = (decorator: string): string => (classes.includes(decorator) ? `${decorator}Rule` : decorator);
  const decorators = [
    ...new Set(properties.flatMap((property) => property.decorators.map((each) => each.name))),
  ]
    .sort()
    .map((decorator) => (local(decorator) === decorator ? decorator : `${decorator} as ${local(decorator)}`));
  const file = app.templates.render('model/model.ts', path, {
    name,
    properties,
    local,
    validators: decorators.filter((decorator) => VALIDATORS.test(decorator)),
    decorators: [
      ...decorators.filter((decorator) => !VALIDATORS.test(decorator)),
      ...(properties.some(({ type }) => type === 'StoredFile') ? ['type StoredFile'] : []),
    ],
    related: related.map((other) => ({ ...other, path: importPath(path, other.file) })),
  });
  const notes = related
    .filter((other) => !app.has(other.file))
    .map(
      (other) =>
        `${other.name} does not exist yet. Run: purlin generate model ${other.name} name:string --area ${area}`,
    );
  notes.push(`For its table and pages, run: purlin scaffold ${name}`);
  await writePlans(app.root, [{ files: [{ ...file, once: true }], notes }], options);
}

function withKey(model: string, properties: PropertySpec[]): PropertySpec[] {
  const repeated = properties.find(
    ({ name }, index) => properties.findIndex((other) => other.name === name) < index,
  );
  if (repeated) throw new PurlinError(`The property ${repeated.name} is given twice.`);
  const hasKey = properties.some(
    ({ name, decorators }) =>
      ['id', `${model}id`.toLowerCase()].includes(name.toLowerCase()) ||
      decorators.some((each) => each.name === 'Key'),
  );
  return hasKey ? properties : [readPropertySpec('id:number'), ...properties];
}
