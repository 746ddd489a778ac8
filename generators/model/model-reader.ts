import { kebabCase } from 'change-case';
import pluralize from 'pluralize';
import type { ClassDeclaration } from 'ts-morph';
import { humanize } from '../../src/support/words.js';
import { areaOfPath } from '../app/files.js';
import { AppSource } from './app-source.js';
import { checkClass } from './check-class.js';
import type { FieldDescription, ModelDescription } from './description.js';
import { findModels } from './find-models.js';
import { checkLoadOrder } from './import-cycles.js';
import { inverseOf } from './inverse.js';
import { readMappings, type Mapping } from './mappings.js';
import { pluralOf, sqlName, SYSTEM_COLUMNS, tableNameFor } from './names.js';
import { Problems } from './problems.js';
import { keysOf, propertiesOf, type Property } from './properties.js';
import { readField, UnreadableField } from './read-field.js';

/** Every model of the app that has an entity, as its class reads now. */
export function readMappedModels(root: string): ModelDescription[] {
  const reader = new ModelReader(root);
  return reader.read([...reader.mappings.keys()]);
}

/** Describes model classes, and the models that they lead to, from their source. */
export class ModelReader {
  readonly source: AppSource;
  readonly mappings: Map<ClassDeclaration, Mapping>;
  private readonly problems: Problems;
  private readonly described = new Map<ClassDeclaration, ModelDescription>();
  private readonly tableNames: Set<string>;
  /** Steps that need every related model to be described first. */
  private readonly pending: (() => void)[] = [];

  /** `area` is for models whose files lie outside areas/, and decides between namesakes. */
  constructor(
    root: string,
    private readonly area?: string,
  ) {
    this.source = new AppSource(root);
    this.problems = new Problems(root);
    this.mappings = readMappings(this.source);
    this.tableNames = new Set(
      [...this.mappings.values()].flatMap(({ tableName }) => tableName?.toLowerCase() ?? []),
    );
  }

  /** Takes class names, paths or classes. Throws one error that lists every problem. */
  read(wanted: (string | ClassDeclaration)[]): ModelDescription[] {
    const classes = wanted.flatMap((each) =>
      typeof each === 'string' ? findModels(this.source, each, this.area, this.problems) : each,
    );
    const models = [...new Set(classes)].map((type) => this.describe(type));
    for (const step of this.pending.splice(0)) step();
    this.problems.throwIfAny();
    return models;
  }

  private describe(type: ClassDeclaration): ModelDescription {
    const known = this.described.get(type);
    if (known) return known;
    const properties = propertiesOf(type);
    const keys = keysOf(type, properties);
    checkClass(type, keys, this.source, this.problems);

    // Known before its fields are read, since they may lead back to it.
    const model = { ...this.name(type), fields: [] as FieldDescription[] } as ModelDescription;
    this.described.set(type, model);
    for (const property of properties)
      this.addField(model, property, property === keys[0], this.mappings.get(type));
    nameColumns(model.fields, this.mappings.get(type));
    return model;
  }

  private name(type: ClassDeclaration): Omit<ModelDescription, 'key' | 'fields'> {
    const name = type.getName() ?? 'Model';
    const file = this.source.pathOf(type.getSourceFile());
    const mapping = this.mappings.get(type);
    const area = areaOfPath(mapping?.entity.file ?? file) ?? this.area ?? '';
    if (!area) this.problems.add(type, `${name} lies outside areas/. Say where it belongs, with --area.`);
    const tableName = mapping?.tableName ?? tableNameFor(name, area, this.tableNames);
    this.tableNames.add(tableName);
    return {
      name,
      file,
      isDefault: type.isDefaultExport(),
      area,
      pluralName: pluralOf(name),
      label: humanize(name),
      pluralLabel: pluralize(humanize(name)),
      tableName,
      entity: mapping?.entity ?? {
        name: `${name}Entity`,
        file: `areas/${area}/entities/${kebabCase(name)}.entity.ts`,
      },
      mapped: mapping && [...mapping.columns.keys(), ...mapping.relations.keys()],
    };
  }

  private addField(model: ModelDescription, property: Property, isKey: boolean, mapping?: Mapping): void {
    const reporting = (step: () => void): void => {
      try {
        step();
      } catch (error) {
        if (!(error instanceof UnreadableField)) throw error;
        this.problems.add(
          property.declaration.getNameNode(),
          `${model.name}.${property.name} ${error.message}`,
        );
      }
    };
    checkLoadOrder(property, this.problems);
    reporting(() => {
      const field = readField(property, {
        source: this.source,
        isKey,
        describe: (type) => this.describe(type),
      });
      model.fields.push(field);
      if (isKey) model.key = field;
      const { target, kind, name } = field;
      if (!target || kind !== 'collection') return;
      const findInverse = (): void => {
        field.inverse = inverseOf(model, field, target, mapping?.relations.get(name)?.inverse);
      };
      this.pending.push(() => reporting(findInverse));
    });
  }
}

function nameColumns(fields: FieldDescription[], mapping: Mapping | undefined): void {
  const stored = fields.filter(({ kind }) => kind !== 'collection');
  for (const field of stored) {
    field.columnName = field.target
      ? mapping?.relations.get(field.name)?.column
      : mapping?.columns.get(field.name);
  }
  const taken = new Set([
    ...SYSTEM_COLUMNS,
    ...stored.flatMap(({ columnName }) => columnName?.toLowerCase() ?? []),
  ]);
  for (const field of stored) {
    field.columnName ??= sqlName(field.target ? `${field.name}_id` : field.name, taken);
    taken.add(field.columnName);
  }
}
