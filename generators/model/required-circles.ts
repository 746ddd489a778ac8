import { leavesOf } from './columns.js';
import type { FieldDescription, ModelDescription } from './description.js';
import type { Reading } from './reading.js';

/** No first row could ever be stored, and TypeORM would not let the app start. */
export function checkRequiredCircles(model: ModelDescription, reading: Reading): void {
  for (const field of requiredReferencesOf(model).filter(({ isKey }) => !isKey)) {
    const needed = new Set([field.target!]);
    for (const each of needed) for (const { target } of requiredReferencesOf(each)) needed.add(target!);
    if (needed.has(model))
      reading.report(
        field,
        `is required and leads back to ${model.name}, so no first one could be stored. Make a reference on the way optional.`,
      );
  }
}

function requiredReferencesOf(model: ModelDescription): FieldDescription[] {
  return leavesOf(model).flatMap(({ field, nullable }) =>
    field.kind === 'reference' && !nullable ? field : [],
  );
}
