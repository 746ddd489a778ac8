import { hintsOf } from '../../src/model/decorators.js';
import { isDecoratedEntity } from '../../src/model/decorated-entity.js';
import { entityOf } from '../../src/model/entity.js';
import type { Field } from '../../src/model/field.js';
import { ModelMetadata } from '../../src/model/model-metadata.js';
import { rulesOf } from '../../src/model/rules.js';
import { areaOf } from '../../src/routing/area.js';
import type { ModelClass } from '../../src/support/types.js';
import { humanize } from '../../src/support/words.js';

/** The labels that Purlin makes up for the areas, models and form classes among a module's exports. */
export function labelsOf(exported: unknown): string[] {
  if (typeof exported !== 'function' || !exported.prototype) return [];
  const area = areaOf(exported);
  if (area) {
    const models = (area.entities ?? []).flatMap((entity) =>
      labelsOf('options' in entity ? entity.options.target : entity),
    );
    return [area.label ?? humanize(area.name), ...models];
  }
  const type = exported as ModelClass;
  if (!entityOf(type) && !isDecoratedEntity(type) && hintsOf(type).size === 0 && rulesOf(type).size === 0)
    return [];
  const model = ModelMetadata.of(type);
  return [...(model.isEntity ? [model.label, model.pluralLabel] : []), ...model.fields.flatMap(textsOf)];
}

function textsOf({ label, hint, choices, rules, members = [] }: Field): string[] {
  const own = [label, hint, ...choices.map((choice) => choice.label), ...rules.map(({ message }) => message)];
  return [...own.filter((text) => typeof text === 'string'), ...members.flatMap(textsOf)];
}
