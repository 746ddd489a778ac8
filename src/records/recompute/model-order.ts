import type { Field } from '../../model/field.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { copyPathOf } from '../rules/copies.js';
import { feedsOf } from '../rules/rollups.js';
import { hasField, withOwnedModels } from '../rules/ruled-models.js';

/** Owned rows are worked out with the record that owns them. */
export function wholeOf(model: ModelMetadata): ModelMetadata {
  const { ownerField } = model;
  return ownerField ? ModelMetadata.targetOf(ownerField) : model;
}

export function isRecomputed({ formula, rollup }: Field): boolean {
  return formula !== undefined || rollup !== undefined;
}

/** The models, and all that they feed, each with those that it reads and after them, as far as circles allow. */
export function inWorkingOrder(
  named: readonly ModelMetadata[],
  copies: readonly Field[],
): Map<ModelMetadata, ModelMetadata[]> {
  const reached = new Set(named.map(wholeOf));
  for (const model of reached) for (const parent of parentsOf(model)) reached.add(parent);
  const all = [...reached].filter((model) =>
    hasField(model, (field) => isRecomputed(field) || copies.includes(field)),
  );
  const [ordered, seen] = [new Map<ModelMetadata, ModelMetadata[]>(), new Set<ModelMetadata>()];
  const visit = (model: ModelMetadata): void => {
    if (seen.has(model)) return;
    seen.add(model);
    const read = modelsReadBy(model, copies);
    const sources = all.filter((other) => read.includes(other) || parentsOf(other).includes(model));
    sources.forEach(visit);
    ordered.set(model, sources);
  };
  all.forEach(visit);
  return ordered;
}

function parentsOf(model: ModelMetadata): ModelMetadata[] {
  return withOwnedModels(model).flatMap((each) => feedsOf(each).map(({ parent }) => parent));
}

/** A formula is taken to read each related model whose field it names. One too many costs only another pass. */
function modelsReadBy(model: ModelMetadata, copies: readonly Field[]): ModelMetadata[] {
  const models = withOwnedModels(model);
  const code = models.flatMap(({ fields }) => fields.map(({ formula = '' }) => String(formula))).join();
  const related = models.flatMap((each) =>
    each.fields.flatMap((field) => {
      if (copies.includes(field)) return copyPathOf(each, field.copiedFrom as string).slice(0, -1);
      const isOther =
        field.kind === 'references' || (field.kind === 'reference' && field !== each.ownerField);
      return isOther && code.includes(field.name) ? field : [];
    }),
  );
  return related.map((field) => wholeOf(ModelMetadata.targetOf(field)));
}
