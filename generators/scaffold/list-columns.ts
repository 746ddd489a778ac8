import type { FieldDescription, ModelDescription } from '../model/description.js';
import { generatedKinds } from '../model/kinds.js';

const AT_FIRST = 6;
/** A property that is added later is wanted, so it may make the list a little wider. */
const AT_MOST = 8;

export interface ColumnChoice {
  shown: string[];
  leftOut: string[];
}

/** A handful of fields for the list page. What an earlier run chose stands, so a new property displaces none. */
export function chooseColumns({ fields, key }: ModelDescription, earlier?: ColumnChoice): ColumnChoice {
  const fit = fields.filter(
    ({ kind, generated, tenant }) => !generated && !tenant && generatedKinds[kind].rank,
  );
  const kept = fit.filter(({ name }) => earlier?.shown.includes(name));
  const fresh = fit.filter((field) => !kept.includes(field) && !earlier?.leftOut.includes(field.name));
  const room = Math.max(0, (earlier ? AT_MOST : AT_FIRST) - kept.length);
  const chosen = [...kept, ...fresh.toSorted((a, b) => rankOf(a) - rankOf(b)).slice(0, room)];

  // A record with no text to know it by goes by its number.
  const isNumbered = earlier
    ? earlier.shown.includes(key.name)
    : !fit.some(({ kind }) => kind === 'text' || kind === 'email');
  if (key.generated && (chosen.length === 0 || (isNumbered && key.kind === 'integer'))) chosen.push(key);
  const namesOf = (some: FieldDescription[]): string[] => some.map(({ name }) => name);
  return {
    shown: namesOf(fields.filter((field) => chosen.includes(field))),
    leftOut: namesOf(fit.filter((field) => !chosen.includes(field))),
  };
}

function rankOf({ name, kind, isKey, required }: FieldDescription): number {
  if (isKey || /(^name|^title|Name|Title)$/.test(name)) return 0;
  // An optional field comes after the required ones, but for those that read badly in a column.
  return Math.max(Number(generatedKinds[kind].rank), required ? 0 : 3);
}
