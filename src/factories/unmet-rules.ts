import type { Problem } from '../records/refusals.js';
import type { ModelMetadata } from '../model/model-metadata.js';
import { PurlinError } from '../support/errors.js';
import { pathOf } from './blanks.js';
import { findFieldAt } from './given.js';
import type { Values } from './shapes.js';

/** No value that was tried met the rules. */
export class UnmetRulesError extends PurlinError {
  constructor(
    readonly model: ModelMetadata,
    readonly problems: readonly Problem[],
    /** The last try. */
    readonly values: Values,
  ) {
    const reasons = problems.map(({ field, message }) => `\n  ${field ?? 'validate()'}: ${message}`);
    super(`Could not make up a valid ${model.type.name}:${reasons.join('')}`);
  }

  /** The fields to give a value for. */
  get fieldNames(): string[] {
    const paths = this.problems.map(({ field }) => pathOf(field ?? ''));
    return [
      ...new Set(paths.map((path) => (!path || findFieldAt(this.model, path)?.derived ? '<field>' : path))),
    ];
  }
}
