import type { ModelDescription } from './description.js';
import type { Reading } from './reading.js';
import { needs, requiredReferencesOf } from './related.js';

/** No first row could ever be stored, and TypeORM would not let the app start. */
export function checkRequiredCircles(model: ModelDescription, reading: Reading): void {
  for (const field of requiredReferencesOf(model).filter(({ isKey }) => !isKey)) {
    if (needs(field.target!, model))
      reading.report(
        field,
        `is required and leads back to ${model.name}, so no first one could be stored. Make a reference on the way optional.`,
      );
  }
}
