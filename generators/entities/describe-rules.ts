import { columnDefaultsOf } from '../../src/model/decorated-entity.js';
import type { Field } from '../../src/model/field.js';
import type { ModelMetadata } from '../../src/model/model-metadata.js';
import { readProperty } from '../../src/support/types.js';
import type { FieldDescription, ModelDescription } from '../model/description.js';
import { setWorkflow } from '../model/read-class-rules.js';

export function describeFieldRules(field: Field): Partial<FieldDescription> {
  const { derived, formula, rollup, numbering, stamp, copiedFrom, onlyWhen, choicesWhere } = field;
  const rules = {
    ...{ derived, rollup, numbering, stamp, copiedFrom },
    formula: formula?.toString(),
    onlyWhen: onlyWhen && { required: onlyWhen.required },
    choicesWhere: choicesWhere && true,
  };
  return Object.fromEntries(Object.entries(rules).filter(([, rule]) => rule !== undefined));
}

export function describeClassRules(model: ModelDescription, metadata: ModelMetadata): void {
  const { type, workflow, archiveField, uniqueTogether } = metadata;
  if (archiveField) model.archivable = true;
  if (uniqueTogether.length > 0)
    model.uniqueTogether = uniqueTogether.map((set) => set.map(({ name }) => name));
  if (!workflow) return;
  const transitions = [...workflow.transitions.values()].map(
    ({ name, label, from, to, roles, asks, mayAsk, notBy, when }) => ({
      ...{ name, label, from, to, roles, asks, mayAsk, notBy },
      hasWhen: when !== undefined,
    }),
  );
  const blank = new type();
  const initial = readProperty({ ...blank, ...columnDefaultsOf(blank) }, workflow.field);
  setWorkflow(model, { ...workflow, transitions }, initial);
}
