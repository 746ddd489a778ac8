import { DataSource } from 'typeorm';
import type { Permission } from '../authorization/action-guards.js';
import { allowedFields } from '../binding/allow-list.js';
import { inputValidation } from '../binding/markup.js';
import type { ReadOptions } from '../binding/read-field.js';
import { parametersOf, type Use } from '../context/parameters.js';
import type { RouteContext } from '../context/route-context.js';
import { Locale } from '../locale/locale.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { enterableFields } from '../records/access/fields.js';
import { recordOptionsOf, type RecordOptions } from '../records/options.js';
import { Repositories } from '../records/repository.js';
import { titleOf, type Action } from '../routing/action.js';
import type { ModelClass } from '../support/types.js';
import { permissionTo } from './permissions.js';

export interface CsvLimits {
  /** Default: 200,000. */
  maxRows?: number;
  /** Default: 50 MB. */
  maxBytes?: number;
  /** How large a workbook may be once it is unpacked. Default: 200 MB. */
  maxUnpackedBytes?: number;
  /** A longer file is imported by a job, behind a page that shows its progress. Default: 2,000. */
  maxRowsInRequest?: number;
}

/** What a file is imported into, and by whose rules. */
export interface Destination extends ReadOptions {
  model: ModelMetadata;
  /** The form's allow-list. */
  fields: readonly Field[];
  repositories: Pick<Repositories, 'of'>;
  recordOptions: RecordOptions;
  maySee: Permission;
  mayAdd: Permission;
  mayUpdate: Permission;
}

/** The arguments of one `@FromCsv`. */
export interface Declaration {
  type: ModelClass;
  fields: readonly string[];
  limits: Required<CsvLimits>;
}

export const declarations = new WeakMap<Use, Declaration>();

/** For a job, which has only the names of the action and the model. */
export function importDeclaredBy(
  action: Action,
  modelName: string,
): (Declaration & { destinationOf(context: RouteContext): Destination }) | undefined {
  const declared = parametersOf(action)
    .map(({ uses }) => uses && declarations.get(uses))
    .find((each) => each?.type.name === modelName);
  return declared && { ...declared, destinationOf: destinationsOf(action, declared) };
}

/** Checks an action's allow-list at once, and gives its destination for each user. */
export function destinationsOf(
  action: Action,
  { type, fields: names }: Declaration,
): (context: RouteContext) => Destination {
  const model = ModelMetadata.of<object>(type);
  const fields = allowedFields(model, names, titleOf(action));
  const allowMarkup = inputValidation.nearestTo(action) === false;
  return (context) => ({
    model,
    fields: enterableFields(model, fields),
    allowMarkup,
    locale: context.get(Locale),
    repositories: context.get(Repositories),
    recordOptions: recordOptionsOf(context.get(DataSource)),
    maySee: permissionTo(context, model, 'read'),
    mayAdd: permissionTo(context, model, 'create'),
    mayUpdate: permissionTo(context, model, 'update'),
  });
}
