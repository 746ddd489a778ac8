import { DataSource } from 'typeorm';
import { allowedFields } from '../binding/allow-list.js';
import { inputValidation } from '../binding/markup.js';
import { parameterFrom } from '../context/parameters.js';
import { enterableFields } from '../records/access/fields.js';
import { recordOptionsOf } from '../records/options.js';
import { Repositories } from '../records/repository.js';
import { Locale } from '../locale/locale.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { titleOf } from '../routing/action.js';
import type { FieldPath, ModelClass } from '../support/types.js';
import { CsvImport } from './csv-import.js';
import type { CsvLimits } from './import-page.js';
import { permissionTo } from './permissions.js';

/**
 * A `CsvImport` into a model's repository. A file can set only `fields`, by the rules of the model's form.
 * Each row must pass the model's rights, and the `@Authorize` of the controller's action that adds or changes one record.
 */
export function FromCsv<T extends object>(
  type: ModelClass<T>,
  fields: readonly FieldPath<T>[],
  { maxRows = 200_000, maxBytes = 50 * 1024 * 1024, maxRowsInRequest = 2000 }: CsvLimits = {},
): ParameterDecorator {
  return parameterFrom({
    uses: { type, as: 'file' },
    prepare(action) {
      const model = ModelMetadata.of<object>(type);
      const fixed = {
        model,
        fields: allowedFields(model, fields, titleOf(action)),
        allowMarkup: inputValidation.nearestTo(action) === false,
      };
      return (context) => {
        const destination = {
          ...fixed,
          fields: enterableFields(model, fixed.fields),
          locale: context.get(Locale),
          repositories: context.get(Repositories),
          recordOptions: recordOptionsOf(context.get(DataSource)),
          maySee: permissionTo(context, model, 'read'),
          mayAdd: permissionTo(context, model, 'create'),
          mayUpdate: permissionTo(context, model, 'update'),
        };
        return new CsvImport(context, destination, { maxRows, maxBytes, maxRowsInRequest });
      };
    },
  });
}
