import { parameterFrom } from '../context/parameters.js';
import type { FieldPath, ModelClass } from '../support/types.js';
import { CsvImport } from './csv-import.js';
import { declarations, destinationsOf, type CsvLimits } from './destination.js';

const MEGABYTE = 1024 ** 2;

/**
 * A `CsvImport` into a model's repository. A file can set only `fields`, by the rules of the model's form.
 * Each row must pass the model's rights, and the `@Authorize` of the controller's action that adds or changes one record.
 */
export function FromCsv<T extends object>(
  type: ModelClass<T>,
  fields: readonly FieldPath<T>[],
  {
    maxRows = 200_000,
    maxBytes = 50 * MEGABYTE,
    maxUnpackedBytes = 200 * MEGABYTE,
    maxRowsInRequest = 2000,
  }: CsvLimits = {},
): ParameterDecorator {
  const uses = { type, as: 'file' } as const;
  const declared = { type, fields, limits: { maxRows, maxBytes, maxUnpackedBytes, maxRowsInRequest } };
  declarations.set(uses, declared);
  return parameterFrom({
    uses,
    prepare(action) {
      const destinationOf = destinationsOf(action, declared);
      return (context) => new CsvImport(context, destinationOf(context), declared.limits);
    },
  });
}
