import { annotate } from '../decorators.js';
import type { Class } from '../../support/types.js';

/** The class need not declare it: its entity maps it. */
export const ARCHIVED_AT = 'archivedAt';

/** Deleting a record archives it. It then leaves lists and choices, stays readable, and can be restored. */
export function Archivable(): (type: Class) => void {
  return (type) => annotate({ derived: 'archive', label: 'Archived' })(type.prototype as object, ARCHIVED_AT);
}
