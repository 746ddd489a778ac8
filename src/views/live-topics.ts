import type { Topic } from '../changes/changes.js';
import type { Topics } from '../changes/topics.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { itemsOf, relatedKey } from '../model/values.js';
import { relationsOf } from '../records/access/guarded.js';
import { withOwnedModels } from '../records/rules/ruled-models.js';
import { readProperty, type ModelClass } from '../support/types.js';

/** A record, or a model for any of its records. */
export type Subject = object | ModelClass;

/** The changes that can alter what a page shows of a subject. Too many only cost a look that finds nothing new. */
export function topicsOf(topics: Topics, subject: Subject): Topic[] {
  if (typeof subject === 'function') return ofModel(topics, ModelMetadata.of(subject as ModelClass));
  const model = ModelMetadata.ofRecord(subject);
  return [topics.record(model, model.keyOf(subject)), ...ofRelated(topics, model, subject)];
}

/** A list shows the names of related records. */
function ofModel(topics: Topics, model: ModelMetadata): Topic[] {
  const related = relationsOf(model).filter(({ kind }) => kind !== 'collection');
  return [model, ...related.map((field) => ModelMetadata.targetOf(field))].map((each) => topics.list(each));
}

function ofRelated(topics: Topics, model: ModelMetadata, record: object): Topic[] {
  return relationsOf(model).flatMap((field) => {
    const target = ModelMetadata.targetOf(field);
    if (field.kind === 'collection') return ofModel(topics, target);
    // Reading a list that is still to be loaded would ask for it.
    if (Object.getOwnPropertyDescriptor(record, field.name)?.get)
      return withOwnedModels(target).flatMap((each) => ofModel(topics, each));
    return itemsOf(readProperty(record, field.name)).flatMap((item) =>
      field.kind === 'rows'
        ? ofRelated(topics, target, item)
        : [topics.record(target, relatedKey(field, item) as RecordKey)],
    );
  });
}
