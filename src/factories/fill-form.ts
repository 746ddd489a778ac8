import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import type { Slot } from '../binding/binding.js';
import { FormBinder } from '../binding/form-binder.js';
import type { AnyForm } from '../binding/form.js';
import type { PendingFiles } from '../binding/pending-files.js';
import { temporaryFolder } from '../support/temporary-folders.js';
import { REMOVE_FILE } from '../binding/read-upload.js';
import type { CrudRepository, Repositories } from '../records/repository.js';
import { sniff } from '../files/sniff.js';
import { RequestValues } from '../http/request-values.js';
import type { PostedFile } from '../http/uploads.js';
import type { Field } from '../model/field.js';
import { Locale } from '../locale/locale.js';
import { ModelMetadata } from '../model/model-metadata.js';
import type { ModelClass } from '../support/types.js';
import { MemoryFile } from './memory-file.js';
import { PostedValues } from './posted-values.js';

/** Where the records of each model are kept: an app's repositories, or memory. */
export interface Store {
  of<T extends object>(type: ModelClass<T>): CrudRepository<T>;
}

const UTC = new Locale();

/** The fields that a form can set. */
export function settableFieldsOf(model: ModelMetadata): Field[] {
  return model.fields.filter(
    ({ generated, derived, kind }) => !generated && !derived && kind !== 'collection',
  );
}

/** Runs the conversion and the validation that a request would. */
export async function fillForm(
  form: AnyForm,
  fields: readonly Field[],
  values: object,
  store: Store,
  { locale = UTC, allowMarkup = false } = {},
): Promise<void> {
  const { texts, files, rowCounts } = new PostedValues(ModelMetadata.of(form.type), values, locale);
  for (const name of rowCounts.keys()) texts.set(name, ['']);
  for (const [name, file] of files)
    texts.set(name, [file instanceof File ? '' : file ? 'stored' : REMOVE_FILE]);
  const folder = files.size > 0 ? await temporaryFolder('form') : undefined;
  try {
    const pending = folder === undefined ? undefined : await pendingFiles(files, folder);
    const binder = new FormBinder(form, fields, store as Repositories);
    await binder.bind([RequestValues.from(Object.fromEntries(texts))], { locale, allowMarkup, pending });
  } finally {
    if (folder) await rm(folder, { recursive: true, force: true });
  }
}

/** Hands the binder its uploads as a request does, and keeps those that it accepts in memory. */
async function pendingFiles(files: PostedValues['files'], folder: string): Promise<PendingFiles> {
  const uploads = new Map<string, PostedFile>();
  for (const [name, file] of files) {
    if (!(file instanceof File)) continue;
    const path = join(folder, String(uploads.size));
    await writeFile(path, new Uint8Array(await file.arrayBuffer()));
    uploads.set(name, { name: file.name, claimedType: file.type, size: file.size, path });
  }
  const pending = {
    files: { read: async ({ bytes }: MemoryFile) => Readable.from([bytes]) },
    postedFor: ({ name }: Slot) => uploads.get(name),
    async keep(_slot: Slot, { name, path }: PostedFile) {
      const bytes = await readFile(path);
      return { file: new MemoryFile(name, (await sniff(bytes, name)).type, bytes), reference: '' };
    },
    find: async ({ name }: Slot) => ({ file: files.get(name), reference: '' }),
  };
  return pending as unknown as PendingFiles;
}
