import { REMOVE_FILE } from '../binding/read-upload.js';
import type { PostedValues } from '../factories/posted-values.js';

export type Entry = [name: string, value: string | File];

/** A form's body. Only a multipart one can hold files; any other holds their names. */
export function bodyOf(entries: Entry[], isMultipart: boolean): URLSearchParams | FormData {
  if (!isMultipart)
    return new URLSearchParams(
      entries.map(([name, value]) => [name, typeof value === 'string' ? value : value.name]),
    );
  const body = new FormData();
  for (const [name, value] of entries) body.append(name, value);
  return body;
}

/** Values as they are posted straight to an action, with no form to go by. */
export function entriesOf({ texts, files, rowCounts }: PostedValues): Entry[] {
  return [
    ...[...rowCounts.keys()].map((name): Entry => [name, '']),
    ...[...texts].flatMap(([name, all]) => all.map((text): Entry => [name, text])),
    ...[...files].flatMap(([name, file]): Entry[] =>
      file instanceof File ? [[name, file]] : file ? [] : [[name, REMOVE_FILE]],
    ),
  ];
}
