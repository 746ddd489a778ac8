import { ForbiddenException } from '@nestjs/common';
import type { Operation } from '../../model/access.js';
import type { ModelMetadata, RecordKey } from '../../model/model-metadata.js';

/** The actor's rights do not reach this far. Its message is the reason, and is meant for the user. */
export class NotAllowedError extends ForbiddenException {
  constructor(
    reason: string,
    /** What was tried. `key` is that of a stored record, which the actor may see. */
    readonly attempt: { operation: Operation; model: ModelMetadata; key?: RecordKey },
  ) {
    super(reason);
  }
}
