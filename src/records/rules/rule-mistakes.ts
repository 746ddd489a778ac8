import { classRulesOf, declared } from '../../model/access.js';
import { describeMistake, ruleMistakesIn } from '../../model/business/mistakes/find-mistakes.js';
import type { RuledField, RuledModel } from '../../model/business/mistakes/ruled-model.js';
import { cascadesOnDelete } from '../../model/cascades.js';
import { columnDefaultsOf } from '../../model/decorated-entity.js';
import { propertyOf, type Field } from '../../model/field.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { readProperty } from '../../support/types.js';
import type { Mistake } from '../access/mistakes.js';
import { tenancyOf } from '../access/tenancy.js';

/** What is wrong with the business rules of an app's models. */
export function mistakesInRules(models: readonly ModelMetadata[]): Mistake[] {
  const described = new Map<ModelMetadata, RuledModel>();
  const account = models.find(({ type }) => declared.accounts.has(type))?.type.name;
  return models.flatMap((model) => {
    const ruled = describe(model, described);
    return ruleMistakesIn(ruled, account).map((mistake) => ({
      ...{ model, property: mistake.property, isWarning: mistake.isWarning },
      message: describeMistake(ruled, mistake),
    }));
  });
}

function describe(model: ModelMetadata, described: Map<ModelMetadata, RuledModel>): RuledModel {
  const known = described.get(model);
  if (known) return known;
  const { type, workflow, ownerField } = model;
  const read = classRulesOf(type)?.read;
  const ruled: RuledModel = {
    name: type.name,
    fields: [],
    access: { read: typeof read === 'function' ? 'rule' : read },
    tenancy: tenancyOf(model),
    archivable: model.archiveField !== undefined,
    uniqueTogether: model.uniqueTogether.map((fields) => fields.map(({ name }) => name)),
    workflow: workflow && { ...workflow, transitions: [...workflow.transitions.values()] },
  };
  // Known before its fields are, since they may lead back to it.
  described.set(model, ruled);
  const blank = new type();
  const defaults = { ...blank, ...columnDefaultsOf(blank) };
  const describeField = (field: Field): RuledField => ({
    ...field,
    name: propertyOf(field),
    hasInitializer: (readProperty(defaults, field.name) ?? undefined) !== undefined,
    choices: field.choices.length > 0 ? { values: field.choices.map(({ value }) => value) } : undefined,
    formula: field.formula?.toString(),
    target: field.target && describe(ModelMetadata.targetOf(field), described),
    members: field.members?.map(describeField),
    cascades: field.kind === 'reference' && cascadesOnDelete(type, field.name),
  });
  ruled.fields = model.fields.map(describeField);
  ruled.owner = ownerField && describe(ModelMetadata.targetOf(ownerField), described);
  return ruled;
}
