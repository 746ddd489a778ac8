import { PurlinError } from '../../src/support/errors.js';
import type { GenerationRecord } from '../plan/records.js';

export interface Scope {
  area?: string;
  generator?: string;
}

/** The records that a name means: a model's with those of all its controllers, or one controller's or view's. */
export function findRecords(
  all: GenerationRecord[],
  name: string,
  { area, generator }: Scope,
): GenerationRecord[] {
  const inScope = all.filter(
    (record) => (!area || record.area === area) && (!generator || record.generator === generator),
  );
  const named = (wanted: string): GenerationRecord[] =>
    inScope.filter(({ name, options }) =>
      [name, options.modelName, options.model, options.addedTo, options.reportOf].includes(wanted),
    );
  const found = [name, `${name}Controller`, `${name}Mail`].map(named).find(({ length }) => length > 0) ?? [];
  if (found.length === 0) {
    const known = [...new Set(inScope.map((record) => record.name))];
    const help = known.length > 0 ? ` It has for: ${known.join(', ')}.` : '';
    throw new PurlinError(
      `Purlin has no record of generating anything for ${name}${area ? ` in ${area}` : ''}.${help}`,
    );
  }

  const areas = [...new Set(found.map((record) => record.area))];
  const models = new Set(
    found.filter((record) => !record.generator).map((record) => record.options.model ?? record.area),
  );
  if (models.size > 1 && areas.length > 1) {
    throw new PurlinError(
      `Several areas have a ${name}. Add one of: ${areas.map((each) => `--area ${each}`).join(', ')}`,
    );
  }
  return found;
}
