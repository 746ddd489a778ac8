import { noCase } from 'change-case';
import type { FieldDescription, ModelDescription } from './description.js';
import type { Reading } from './reading.js';

/** Other references to the same model, such as a deputy or a spouse, may rightly lead back. */
const ABOVE = /\b(parent|manager|supervisor|superior|boss|reports to|part of|reply to|head office)\b/;
const BELOW = /^(children|child|sub|replies|reports|direct reports)\b|^sub(?!stitute|scri)/;

/** A new reference that reads as a tree's gets `noCycles`. After that, the entity says whether it has it. */
export function markTrees(model: ModelDescription, reading: Reading): void {
  for (const field of model.fields) {
    const leadsToItself = field.kind === 'reference' && field.target === model;
    if (!leadsToItself && field.decorators.some(({ name }) => name === 'NoCycles'))
      reading.report(field, `has @NoCycles(), which is for a reference to another ${model.name}. Remove it.`);
    if (!leadsToItself) continue;
    const mapped = reading.relationOf(model, field.name);
    field.noCycles = mapped ? mapped.noCycles : !field.required && readsAsTree(model, field);
  }
}

function readsAsTree({ fields }: ModelDescription, { name }: FieldDescription): boolean {
  const lists = fields.filter(({ inverse }) => inverse === name);
  return ABOVE.test(noCase(name)) || lists.some((list) => BELOW.test(noCase(list.name)));
}
