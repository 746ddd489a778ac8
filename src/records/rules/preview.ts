import type { ModelMetadata } from '../../model/model-metadata.js';
import { NotAllowedError } from '../access/not-allowed.js';
import { isGuarded } from '../access/guarded.js';
import { isRedacted } from '../access/redact.js';
import { SaveRefusedError } from '../refusals.js';
import type { Scope } from '../scope.js';
import type { RecordStore } from '../store.js';
import { keepUnwritable } from '../write/authorize.js';
import { Draft } from '../write/draft.js';
import { giveScopeValues } from '../write/keep-in-scope.js';
import { giveTenant } from '../write/tenants.js';
import { deriveValues, discardSentValues } from './derive.js';
import type { Failure } from './formulas.js';

export interface Preview {
  /** It is whole, so it holds what the actor may not read. Its rows are in the order given. */
  draft: Draft;
  failures: Failure[];
}

/** What a write of these values would work out, by the write's own rules. Nothing is locked or stored, and no number is taken. */
export async function previewWrite(
  store: RecordStore,
  model: ModelMetadata,
  given: object,
  original?: object,
  scope?: Scope<object>,
): Promise<Preview> {
  const isPartial = original && isRedacted(model) && store.holds(model);
  const stored = (isPartial ? await store.find(model, model.keyOf(original)) : undefined) ?? original;
  const draft = new Draft(model, given, stored);
  discardSentValues(draft);
  try {
    if (isGuarded(model)) keepUnwritable(draft);
    if (scope && !stored) giveScopeValues(draft, scope);
    if (isGuarded(model)) giveTenant(draft);
  } catch (error) {
    // Saving tells of it.
    if (!(error instanceof NotAllowedError || error instanceof SaveRefusedError)) throw error;
  }
  return { draft, failures: await deriveValues(draft, store) };
}
