import { randomBytes } from 'node:crypto';
import type { Files } from '../files/files.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { StoredFile } from '../model/stored-file.js';
import { allowsType, DEFAULT_UPLOAD } from '../model/upload.js';
import { PurlinError } from '../support/errors.js';
import { readProperty } from '../support/types.js';

/** A picture of one pixel, or next to nothing. Each may have more bytes after it. */
const SAMPLES: [type: string, extension: string, base64: string][] = [
  [
    'image/png',
    'png',
    'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==',
  ],
  ['image/gif', 'gif', 'R0lGODlhAQABAIAAAP///wAAACwAAAAAAQABAAACAkQBADs='],
  ['image/jpeg', 'jpg', '/9j/4AAQSkZJRgABAQAAAQABAAD/2Q=='],
  ['application/pdf', 'pdf', btoa('%PDF-1.4\n%%EOF\n%')],
  ['text/plain', 'txt', btoa('Sample ')],
  ['text/csv', 'csv', btoa('Number\n')],
  ['application/json', 'json', ''],
];

const contents = new WeakMap<StoredFile, Buffer>();

/** The value of a required file field. Without `files`, its bytes are stored nowhere. */
export async function sampleFile(field: Field, n: number, files?: Files): Promise<StoredFile | Buffer> {
  const sample = SAMPLES.find(([type]) => allowsType(field.upload ?? DEFAULT_UPLOAD, type));
  if (!sample) {
    throw new PurlinError(
      `Could not make up a file of the types that "${field.name}" takes. Give the factory one, from Files.add().`,
    );
  }
  const [type, extension, base64] = sample;
  const bytes = Buffer.concat([Buffer.from(base64, 'base64'), Buffer.from(String(n))]);
  if (field.kind === 'binary') return bytes;
  const name = `sample-${n}.${extension}`;
  const file =
    (await files?.add({ name, bytes })) ??
    new StoredFile(randomBytes(16).toString('hex'), name, type, bytes.length);
  contents.set(file, bytes);
  // Uploading it gives another id, which `toMatchObject` must not hold against it.
  return Object.defineProperty(file, 'id', { enumerable: false });
}

/** The files among a form's values, by the names of their controls. */
export function postedFiles(model: ModelMetadata | undefined, values: object, prefix = ''): [string, File][] {
  const given = Object.keys(values).filter((name) => Reflect.get(values, name) instanceof File);
  const own = given.map((name): [string, File] => [prefix + name, Reflect.get(values, name)]);
  const inFields = (model?.storedFields ?? []).flatMap(({ name, upload }): [string, File][] => {
    const file = upload && !given.includes(name) ? fileOf(readProperty(values, name)) : undefined;
    return file ? [[prefix + name, file]] : [];
  });
  const inRows = (model?.listFields ?? []).flatMap((field) => {
    const rows = readProperty(values, field.name);
    if (field.kind !== 'rows' || !Array.isArray(rows)) return [];
    return rows.flatMap((row: object, index) =>
      postedFiles(ModelMetadata.targetOf(field), row, `${prefix}${field.name}[${index}].`),
    );
  });
  return [...own, ...inFields, ...inRows];
}

function fileOf(value: unknown): File | undefined {
  if (value instanceof File) return value;
  if (value instanceof Uint8Array) return new File([Buffer.from(value)], 'sample');
  const bytes = value instanceof StoredFile && contents.get(value);
  return bytes ? new File([Buffer.from(bytes)], value.name) : undefined;
}
