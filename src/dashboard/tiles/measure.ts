import { ModelMetadata } from '../../model/model-metadata.js';
import type { Figure } from '../../records/summaries/query.js';
import { PurlinError } from '../../support/errors.js';

const OPERATIONS = ['sum', 'average', 'min', 'max'] as const;

type NumberName<T> = Extract<Figure<T>, { sum: unknown }>['sum'];

/** One of these says what a tile works out. With none, it counts the records. */
export type Measure<T> = { [Operation in (typeof OPERATIONS)[number]]?: NumberName<T> };

/** As a summary's query takes it. */
export function figureOf(
  measure: Partial<Record<(typeof OPERATIONS)[number], string>>,
): 'count' | Record<string, string> {
  const given = OPERATIONS.filter((operation) => measure[operation] !== undefined);
  if (given.length > 1) throw new PurlinError(`It can have only one of ${given.join(' and ')}.`);
  return given.length === 0 ? 'count' : { [given[0]]: measure[given[0]] as string };
}

/** Owned rows have their owner's list, but the children and the related records that a name leads into have their own. */
export function modelsAlong(start: ModelMetadata, names: readonly string[]): ModelMetadata[] {
  return names.flatMap((name) => {
    const [first, ...rest] = name.split(':')[0].split('.');
    const field = rest.length > 0 ? start.findField(first) : undefined;
    if (!field?.target) return [];
    const target = ModelMetadata.targetOf(field);
    return [...(field.kind === 'rows' ? [] : [target]), ...modelsAlong(target, [rest.join('.')])];
  });
}
