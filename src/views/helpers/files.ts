import { fileQuery, pathInRow } from '../../binding/answer-file.js';
import { EditForm } from '../../binding/form.js';
import { parametersOf } from '../../context/parameters.js';
import { choiceIn, REMOVE_FILE } from '../../binding/read-upload.js';
import { sniff } from '../../files/sniff.js';
import { pathOf } from '../../http/request-values.js';
import { Signer } from '../../http/signer.js';
import { Locale } from '../../locale/locale.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import type { StoredFile } from '../../model/stored-file.js';
import { DEFAULT_UPLOAD, formatSize, formatTypes, PICTURE_TYPES } from '../../model/upload.js';
import { RouteTable } from '../../routing/route-table.js';
import { PurlinError } from '../../support/errors.js';
import { t } from '../../support/translate.js';
import { isMissing, readProperty } from '../../support/types.js';
import type { BoundField } from '../bound-field.js';
import { mayShow } from '../field-rights.js';
import { placeOf } from '../form-places.js';
import { html, type Attributes, type Html } from '../html.js';
import type { PageRender } from '../page-render.js';
import type { Call, Variables } from '../view-engine.js';
import { actionShowing, reachableUrl } from './link-target.js';

/** A file as its templates get it. */
interface ShownFile {
  /** None for a binary column. */
  name?: string;
  size: string;
  /** None when the user can open no page of the record. */
  url?: string;
  isPicture: boolean;
}

/** Where a record's file is served. Empty when there is none, or the user can open no page of the record. */
export function fileUrl({ page }: Call, record: object, name: string): string {
  const model = ModelMetadata.ofRecord(record);
  if (!model.field(name).upload)
    throw new PurlinError(`fileUrl() needs a file field, which ${model.type.name}.${name} is not.`);
  if (!mayShow(model, model.field(name))) return '';
  const value = readProperty(record, name);
  // A list does not load binary columns, but can still link to them.
  const mayExist = !isMissing(value) || (value === undefined && model.field(name).kind === 'binary');
  return (mayExist && urlOf(page, record, name)) || '';
}

/** What a display template of a file field gets, besides the usual. */
export function withFile(
  page: PageRender,
  record: object,
  name: string,
  draw: (variables: Variables) => Html,
): Html {
  const isImage = ModelMetadata.ofRecord(record).field(name).kind === 'image';
  return withShown(page, readProperty(record, name), urlOf(page, record, name), isImage, (file) =>
    draw({ file }),
  );
}

/** What an editor template of a file field gets, besides the usual. */
export function withUpload(
  page: PageRender,
  bound: BoundField,
  control: Attributes,
  draw: (variables: Variables) => Html,
): Html {
  const { form, name, metadata, id } = bound;
  const { upload: rule = DEFAULT_UPLOAD } = metadata;
  const locale = page.get(Locale);
  const choice = choiceIn(form, name);
  const pending = choice === REMOVE_FILE ? undefined : choice;
  const { stored } = placeOf(form, name);
  const limits = { size: formatSize(rule.maxBytes, locale), types: formatTypes(rule) };
  const variables = {
    control: {
      accept: rule.types.join(',') || undefined,
      ...control,
      required: Boolean(control.required) && isMissing(pending ?? stored),
      'aria-describedby': [control['aria-describedby'], `${id}-limits`].filter(Boolean).join(' '),
    },
    limits: limits.types ? t('{types}, up to {size}', limits) : t('Up to {size}', limits),
    reference: pending?.reference ?? '',
    remove: !metadata.required && { value: REMOVE_FILE, checked: choice === REMOVE_FILE },
  };
  const url =
    !pending && form instanceof EditForm && name === metadata.name
      ? urlOf(page, form.original, name)
      : undefined;
  const editor = withShown(page, pending?.file ?? stored, url, metadata.kind === 'image', (file) =>
    draw({ ...variables, file }),
  );
  // The editor may be a gap when the form around it chooses its encoding.
  return html`<!--upload-->${editor}`;
}

/** Bytes have to be looked at first, which leaves a gap in the page. */
function withShown(
  page: PageRender,
  value: unknown,
  url: string | undefined,
  isImage: boolean,
  draw: (file?: ShownFile) => Html,
): Html {
  if (isMissing(value)) return draw();
  const locale = page.get(Locale);
  if (value instanceof Uint8Array) {
    const size = formatSize(value.length, locale);
    return page.later(
      () => sniff(value),
      ({ type }) => draw({ size, url, isPicture: PICTURE_TYPES.includes(type) }),
    );
  }
  const { name, size, type } = value as StoredFile;
  return draw({
    name,
    size: formatSize(size, locale),
    url,
    isPicture: isImage && PICTURE_TYPES.includes(type),
  });
}

/** On the record's details page, else on this page if it is the record's. An owned row's is on its owner's. */
function urlOf(page: PageRender, record: object, path: string): string | undefined {
  const { standalone } = page.context;
  if (standalone) {
    const file = readProperty(record, path) as StoredFile | Uint8Array | undefined;
    return file instanceof Uint8Array || (file && PICTURE_TYPES.includes(file.type))
      ? standalone.embed(file)
      : undefined;
  }
  const model = ModelMetadata.ofRecord(record);
  const { ownerField } = model;
  if (ownerField) {
    const owner = readProperty(record, ownerField.name) as object | undefined;
    const list = ModelMetadata.targetOf(ownerField).listFields.find(
      ({ inverse, target }) => inverse === ownerField.name && target?.() === model.type,
    );
    return owner && list && urlOf(page, owner, pathInRow(list, record, path));
  }
  if (!model.isEntity) return undefined;
  const here = page.context.action;
  const twin =
    here &&
    page
      .get(RouteTable)
      .actionsOf(here.controller)
      .find(
        (action) =>
          action.method === 'GET' &&
          action.paths[0] === here.paths[0] &&
          parametersOf(action).some(({ shows }) => shows?.type === model.type && shows.as === 'record'),
      );
  const url =
    reachableUrl(page, actionShowing(page, model.type, 'record')?.action, record) ??
    reachableUrl(page, twin, record);
  return url && pathOf(url) + fileQuery(page.get(Signer), record, path);
}
