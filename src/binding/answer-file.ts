import { finished } from 'node:stream';
import type { ActionContext } from '../context/action-context.js';
import { Files } from '../files/files.js';
import { sniff } from '../files/sniff.js';
import { rangeOf } from '../http/ranges.js';
import { Signer } from '../http/signer.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import type { StoredFile } from '../model/stored-file.js';
import { PICTURE_TYPES } from '../model/upload.js';
import { itemsOf } from '../model/values.js';
import { mayReadField } from '../records/access/rights.js';
import { notFound, status, type ActionResult } from '../results/action-result.js';
import { file } from '../results/file-result.js';
import { toQueryString } from '../routing/urls.js';
import { t } from '../support/translate.js';
import { readProperty } from '../support/types.js';

/** Names the field whose file is wanted in place of a record's page: `photo`, or `lines[<key>].photo`. */
export const FILE_FIELD = '_file';
/** Proves that some page offered this field, so a file that no page shows cannot be fetched by guessing its name. */
const SEAL_FIELD = '_seal';
const PURPOSE = 'file-link/1';

export function fileQuery(signer: Signer, record: object, path: string): string {
  return toQueryString({ [FILE_FIELD]: path, [SEAL_FIELD]: signer.sign(PURPOSE, subjectOf(record, path)) });
}

export function pathInRow(list: Field, row: object, path: string): string {
  return `${list.name}[${ModelMetadata.targetOf(list).keyOf(row)}].${path}`;
}

/** The action still runs, so its authorization, its scope and its own checks all guard the file. */
export function offerFile(context: ActionContext, record: object): void {
  const { query } = context.state;
  const path = context.parent ? undefined : query.first(FILE_FIELD);
  if (path === undefined) return;
  const isOffered = context
    .get(Signer)
    .verify(PURPOSE, subjectOf(record, path), query.first(SEAL_FIELD) ?? '');
  const found = isOffered ? findIn(record, path) : undefined;
  if (found?.value) context.insteadOfPage = () => resultFor(context, found.field, found.value);
  // The action may take a second record, whose file this is.
  else context.insteadOfPage ??= async () => notFound(t('There is no such file.'));
}

function subjectOf(record: object, path: string): string {
  const model = ModelMetadata.ofRecord(record);
  return JSON.stringify([model.type.name, String(model.keyOf(record)), path]);
}

function findIn(record: object, path: string): { field: Field; value: unknown } | undefined {
  const model = ModelMetadata.ofRecord(record);
  const field = model.findField(path);
  if (field?.upload && mayReadField(model, field)) return { field, value: readProperty(record, path) };
  for (const list of model.listFields.filter((each) => each.kind === 'rows' && mayReadField(model, each))) {
    const row = itemsOf(readProperty(record, list.name)).find((each) =>
      path.startsWith(pathInRow(list, each, '')),
    );
    if (row) return findIn(row, path.slice(pathInRow(list, row, '').length));
  }
  return undefined;
}

/** Only a picture opens in the browser. Anything else is a download, which `file` also sandboxes. */
async function resultFor(context: ActionContext, field: Field, value: unknown): Promise<ActionResult> {
  if (value instanceof Uint8Array) {
    const { type, extensions } = await sniff(value);
    return file(value, {
      name: `${field.name}.${extensions[0]}`,
      type,
      inline: PICTURE_TYPES.includes(type),
    });
  }
  const { id, name, type, size } = value as StoredFile;
  const { request, response } = context;
  const version = `"${id}"`;
  // A browser may keep a copy, but must ask each time, and so pass the checks again.
  response.set({ ETag: version, 'Cache-Control': 'private, no-cache' });
  if (request.fresh) return status(304);
  const range = rangeOf(request, size, version);
  if (range === 'unsatisfiable') {
    response.set('Content-Range', `bytes */${size}`);
    return status(416);
  }
  const content = await context
    .get(Files)
    .readPart(id, range)
    .catch((error: unknown) => {
      // An error page under the file's tag would be kept as the file.
      response.removeHeader('ETag');
      throw error;
    });
  finished(response, () => content.destroy());
  const result = file(content, { name, type, inline: PICTURE_TYPES.includes(type) });
  return Object.assign(result, { extent: { size, range } });
}
