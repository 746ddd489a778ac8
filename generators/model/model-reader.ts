import { join } from 'node:path';
import { hasList } from '../../src/databases/schema/table.js';
import { kebabCase } from 'change-case';
import pluralize from 'pluralize';
import type { ClassDeclaration } from 'ts-morph';
import { describeMistake, ruleMistakesIn } from '../../src/model/business/mistakes/find-mistakes.js';
import { humanize } from '../../src/support/words.js';
import { areaOfPath } from '../app/files.js';
import type { EntityDescriber } from '../entities/describe-entities.js';
import { entityDescriber, isEntityClass } from '../entities/entity-files.js';
import type { GenerationRecord } from '../plan/records.js';
import { AppSource } from './app-source.js';
import { checkClass } from './check-class.js';
import { checkKeys, nameColumns, nameJoinTables } from './columns.js';
import type { FieldDescription, ModelDescription } from './description.js';
import { EarlierEntities } from './earlier-entities.js';
import { findModels } from './find-models.js';
import { checkLoadOrder } from './import-cycles.js';
import { resolveLists } from './lists.js';
import { readMappings, tablesNamedIn, type Mapping } from './mappings.js';
import { pluralOf, tableNameFor } from './names.js';
import { adoptRows, ownersOf } from './owned.js';
import { Problems } from './problems.js';
import { keysOf, lineageOf, propertiesOf, type Property } from './properties.js';
import { classAccessOf } from './read-access.js';
import { readClassRules } from './read-class-rules.js';
import { readField, UnreadableField } from './read-field.js';
import { Reading } from './reading.js';
import { checkRequiredCircles } from './required-circles.js';
import { decoratorName } from './syntax.js';
import { accountsOf, checkPlacements, declaresTenant, markTenancy, type AccountsSetUp } from './tenancy.js';
import { markTrees } from './trees.js';

/** Describes model classes, and the models that they lead to, from their source. */
export class ModelReader {
  readonly source: AppSource;
  readonly mappings: Map<ClassDeclaration, Mapping>;
  /** `generate auth` names the model before the file that would tell is written. */
  readonly accounts: AccountsSetUp;
  private readonly problems: Problems;
  private readonly described = new Map<ClassDeclaration, ModelDescription>();
  private readonly tableNames: Set<string>;
  private readonly reading: Reading;
  private tenantClasses?: ClassDeclaration[];
  private entities?: EntityDescriber;
  private earlierEntities?: EarlierEntities;
  /** Described, but for what needs every related model to be described first. */
  private readonly unfinished: ModelDescription[] = [];

  /** `area` is for models whose files lie outside areas/, and decides between namesakes. */
  constructor(
    root: string,
    private readonly area?: string,
  ) {
    this.source = new AppSource(root);
    this.accounts = accountsOf(root);
    this.problems = new Problems(root);
    this.mappings = readMappings(this.source);
    this.reading = new Reading(this.problems);
    this.tableNames = new Set(tablesNamedIn(this.mappings.values()).map((table) => table.toLowerCase()));
  }

  get earlier(): EarlierEntities {
    return (this.earlierEntities ??= new EarlierEntities(this.source.root));
  }

  /** The models with an entity that have `@Tenant()`. They decide which others belong to tenants. */
  get withTenants(): ClassDeclaration[] {
    return (this.tenantClasses ??= [...this.mappings.keys()].filter(declaresTenant));
  }

  /** The models whose entities Purlin wrote. */
  scaffolded(records: readonly GenerationRecord[]): ClassDeclaration[] {
    const generated = new Set(records.flatMap(({ files }) => files));
    return [...this.mappings].filter(([, { entity }]) => generated.has(entity.file)).map(([type]) => type);
  }

  /** Takes class names, paths or classes. Throws one error that lists every problem. */
  read(wanted: (string | ClassDeclaration)[]): ModelDescription[] {
    const classes = wanted.flatMap((each) =>
      typeof each === 'string' ? findModels(this.source, each, this.area, this.problems) : each,
    );
    const models = [...new Set(classes)].map((type) => this.describe(type));
    for (const type of this.withTenants) this.describe(type);
    const fresh = this.unfinished.splice(0);
    for (const model of fresh) adoptRows(model, this.reading);
    resolveLists(fresh, this.reading);
    for (const model of fresh) markTrees(model, this.reading);
    for (const model of fresh) checkKeys(model, this.reading);
    for (const model of fresh) checkRequiredCircles(model, this.reading);
    for (const model of fresh) checkPlacements(model, this.reading, this.accounts);
    for (const [type, model] of this.described) if (fresh.includes(model)) this.checkRules(model, type);
    for (const model of this.entities?.takeFresh() ?? []) this.checkRules(model);
    this.problems.throwIfAny();
    markTenancy(fresh, [...this.described.values()], this.accounts);
    for (const model of fresh) nameColumns(model, this.reading);
    for (const model of fresh) nameJoinTables(model, this.reading, this.tableNames);
    return models;
  }

  private checkRules(
    model: ModelDescription,
    type = this.source.fileAt(join(this.source.root, model.file))?.getClass(model.name),
  ): void {
    for (const mistake of ruleMistakesIn(model, this.accounts.name)) {
      // A property that could not be read has been reported, and would only seem to be missing.
      if (mistake.isWarning || this.reading.isUnread(/has no field "(.*?)"/.exec(mistake.problem)?.[1]))
        continue;
      const name = mistake.property?.split('.')[0];
      const property = type && propertiesOf(type).find((each) => each.name === name)?.declaration;
      this.problems.add((property ?? type)?.getNameNode(), describeMistake(model, mistake));
    }
  }

  private describe(type: ClassDeclaration): ModelDescription {
    const known = this.described.get(type);
    if (known) return known;
    if (isEntityClass(type))
      return (this.entities ??= entityDescriber(this.source, this.area)).describeClass(type);
    const properties = propertiesOf(type);
    const keys = keysOf(type, properties);
    checkClass(type, this.source, this.problems);
    if (keys.length === 0) {
      const fix = 'Add `id!: number`, or put @Key() on a property.';
      this.problems.add(type.getNameNode() ?? type, `${type.getName() ?? 'This class'} has no key. ${fix}`);
    }

    // Known before its fields are read, since they may lead back to it.
    const model = { ...this.name(type), fields: [] as FieldDescription[] } as ModelDescription;
    this.described.set(type, model);
    this.unfinished.push(model);
    this.reading.mappings.set(model, this.mappings.get(type));
    model.fields = this.readFields([type], properties, keys);
    readClassRules(model, type, this.problems);
    model.keys = model.fields.filter(({ isKey }) => isKey);
    model.key = model.keys[0];
    for (const owner of ownersOf(type, this.source)) this.describe(owner);
    return model;
  }

  private name(type: ClassDeclaration): Omit<ModelDescription, 'key' | 'keys' | 'fields'> {
    const name = type.getName() ?? 'Model';
    const file = this.source.pathOf(type.getSourceFile());
    const mapping = this.mappings.get(type);
    const area = areaOfPath(mapping?.entity.file ?? file) ?? this.area ?? '';
    if (!area) this.problems.add(type, `${name} lies outside areas/. Say where it belongs, with --area.`);
    const entityFile = `areas/${area}/entities/${kebabCase(name)}.entity.ts`;
    const tableName =
      mapping?.tableName ?? this.tableOfDestroyed(entityFile) ?? tableNameFor(name, area, this.tableNames);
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
      keepsHistory: lineageOf(type).some((each) =>
        each.getDecorators().map(decoratorName).includes('History'),
      ),
      entity: mapping?.entity ?? { name: `${name}Entity`, file: entityFile },
      access: classAccessOf(type),
      ...(mapping && this.ownRulesIn(mapping)),
      mapped: mapping && [...mapping.columns.keys(), ...mapping.relations.keys()],
    };
  }

  /** The unique rules that Purlin wrote into an entity follow from the model, so they are worked out anew. */
  private ownRulesIn({ rules, entity }: Mapping): Pick<ModelDescription, 'rules' | 'hasOwnUniques'> {
    if (rules.unique.length + rules.unreadable.length === 0) return { rules };
    const written =
      this.earlier.generated.find((each) => each.entity.file === entity.file)?.rules.unique ?? [];
    const unique = rules.unique.filter((paths) => !hasList(written, paths));
    return { rules: { ...rules, unique }, hasOwnUniques: written.length === 0 };
  }

  /** A model that is scaffolded anew gets its own rows back, and not those of a namesake. */
  private tableOfDestroyed(entityFile: string): string | undefined {
    const name = this.earlier.destroyed.find(({ entity }) => entity.file === entityFile)?.tableName;
    return name === undefined || this.tableNames.has(name.toLowerCase()) ? undefined : name;
  }

  /** `nesting` is the model, then each embedded class on the way to these properties. */
  private readFields(
    nesting: ClassDeclaration[],
    properties: Property[],
    keys: Property[],
  ): FieldDescription[] {
    const context = {
      source: this.source,
      keys,
      describe: (type: ClassDeclaration) => this.describe(type),
      membersOf: (type: ClassDeclaration) => this.readMembers(nesting, type),
    };
    return properties.flatMap((property) => {
      checkLoadOrder(property, this.problems);
      const title = `${nesting.at(-1)?.getName()}.${property.name}`;
      return this.reading.read(title, property, () => {
        const field = readField(property, context);
        if (nesting.length === 1 || !field.target || field.kind === 'reference') return field;
        throw new UnreadableField(`is a list in an embedded class. Move it to ${nesting[0].getName()}.`);
      });
    });
  }

  private readMembers(nesting: ClassDeclaration[], type: ClassDeclaration): FieldDescription[] {
    const asModel = `To make ${type.getName()} a model of its own, give it \`id!: number\`.`;
    if (nesting.includes(type)) throw new UnreadableField(`would be embedded in itself. ${asModel}`);
    const properties = propertiesOf(type);
    if (properties.length === 0) throw new UnreadableField(`embeds a class with no properties. ${asModel}`);
    checkClass(type, this.source, this.problems);
    return this.readFields([...nesting, type], properties, []);
  }
}
