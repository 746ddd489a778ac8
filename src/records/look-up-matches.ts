import type { ModelMetadata } from '../model/model-metadata.js';
import { hasOwnText } from '../model/own-text.js';
import { searchFormOf } from '../support/letters.js';
import { t } from '../support/translate.js';
import { keysCalledBy, wordsOf } from './called-keys.js';
import { byName, candidateOf, type Candidate } from './candidates.js';
import { filtersForCode, hasCode, shownCodesOf, textOf } from './codes.js';
import { distinctNamesOf } from './namesakes.js';
import { openToActor } from './naming.js';
import type { GridQuery } from './page.js';
import { LARGE } from './recent-totals.js';
import type { CrudRepository } from './repository.js';
import { isArchived } from './rules/locks.js';

const MATCHES_SHOWN = 20;
/** Of the records that hold a word somewhere, this many are checked for it in their own text. */
const MOST_CHECKED = 1000;

export interface Match extends Candidate {
  /** Its code, if the search found it by that. */
  code?: string;
  /** It alone has the text as its whole name or code. */
  exact?: true;
}

type Find = (query: GridQuery<object>) => Promise<object[]>;

/** The first records whose name or code has these words. `more` tells that there may be others. */
export async function matching(
  model: ModelMetadata,
  repository: CrudRepository<object>,
  typed: string,
): Promise<{ items: Match[]; more: boolean }> {
  const find: Find = async (query) =>
    (await repository.page({ size: MATCHES_SHOWN, ...query, uncounted: true, shallow: true })).items;
  const q = isStartOfEveryName(model, typed) ? '' : typed;
  const starting = await offered(model, await startingWith(model, find, q), q);
  const found = starting.length > 0 ? starting : await containing(model, find, q);
  const more = starting.length > 0 || found.length > MATCHES_SHOWN;
  // A short name that many others contain could not be reached by typing more.
  const named = more && starting.length === 0 ? await withName(model, find, q) : [];
  const all = [...(await withCode(model, find, q)), ...named, ...found.slice(0, MATCHES_SHOWN)];
  const records = [...new Map(all.map((record) => [model.keyOf(record), record])).values()];
  return { items: await asMatches(model, records, q), more };
}

/** As "Ord" is, where each record is called "Order #12". */
function isStartOfEveryName(model: ModelMetadata, typed: string): boolean {
  const isNumbered = model.nameFields.length === 0 && !hasOwnText(model.type.prototype as object);
  return isNumbered && searchFormOf(`${t(model.label)} #`).startsWith(searchFormOf(typed));
}

async function containing(model: ModelMetadata, find: Find, q: string): Promise<object[]> {
  const naming = model.nameFields.length > 0 ? model.nameFields : model.keys;
  // Nobody can tell which columns a `toString()` shows, so what the database finds is checked against it.
  const isUnknown = model.nameFields.length === 0 && hasOwnText(model.type.prototype as object);
  const searched = isUnknown ? undefined : [...new Set([...naming, ...shownCodesOf(model)])];
  const fields = searched?.map(({ name }) => name) as GridQuery<object>['fields'];
  const first = await find({ q, fields, size: MATCHES_SHOWN + 1 });
  const kept = await offered(model, first, q);
  const isEnough = first.length <= MATCHES_SHOWN || kept.length === first.length;
  return isEnough ? kept : offered(model, await find({ q, fields, size: MOST_CHECKED }), q);
}

/** Finding words anywhere may read all of a large table, while the index of a unique name finds its beginning at once. */
async function startingWith(model: ModelMetadata, find: Find, q: string): Promise<object[]> {
  const [field, other] = model.nameFields;
  if (!q || !field?.unique || other) return [];
  const items = await find({ sort: field.name as never, ranges: { [field.name]: { from: q } } });
  const found = items.filter((record) => searchFormOf(textOf(record, field)).startsWith(searchFormOf(q)));
  return found.length > 0 && (await find({ page: LARGE, size: 1 })).length > 0 ? found : [];
}

async function withName(model: ModelMetadata, find: Find, q: string): Promise<object[]> {
  const [field, other] = model.nameFields;
  if (!q || !field || other) return [];
  return offered(model, await find({ ranges: { [field.name]: { from: q, to: q } } }), q);
}

async function withCode(model: ModelMetadata, find: Find, q: string): Promise<object[]> {
  const found = [];
  for (const filters of filtersForCode(model, q)) found.push(...(await find({ filters, asUnique: true })));
  return openToActor(
    model,
    found.filter((record) => hasCode(model, record, q) && !isArchived(model, record)),
  );
}

/** Those that show the words in their name; or in their code, to someone who may open them. One more than are shown. */
async function offered(model: ModelMetadata, records: object[], q: string): Promise<object[]> {
  const kept = [];
  for (const record of records) {
    const isByCode = (): boolean => showsWords(model, record, q, codeOf(model, record, q));
    if (showsWords(model, record, q)) kept.push(record);
    else if (isByCode()) kept.push(...(await openToActor(model, [record])));
    if (kept.length > MATCHES_SHOWN) break;
  }
  return kept;
}

/** The key is offered along with the name. */
function showsWords(model: ModelMetadata, record: object, q: string, code = ''): boolean {
  const { value, label } = candidateOf(model, record);
  const shown = searchFormOf(`${label} #${value} ${code}`);
  const words = wordsOf(q);
  const called = keysCalledBy(words, model);
  return words.every(
    (word, index) => shown.includes(searchFormOf(word)) || called[index].map(String).includes(value),
  );
}

/** The code that holds a word which the name lacks. */
function codeOf(model: ModelMetadata, record: object, q: string): string | undefined {
  const name = searchFormOf(model.nameOf(record));
  const lacking = wordsOf(searchFormOf(q)).filter((word) => !name.includes(word));
  return shownCodesOf(model)
    .map((field) => textOf(record, field))
    .find((code) => lacking.some((word) => searchFormOf(code).includes(word)));
}

/** Whole names and codes come first. One that is spelled as it was typed wins over those that differ in case or accents. */
async function asMatches(model: ModelMetadata, records: object[], q: string): Promise<Match[]> {
  const labels = await distinctNamesOf(model, records);
  const coded = await openToActor(
    model,
    records.filter((record) => codeOf(model, record, q) ?? hasCode(model, record, q)),
  );
  const ranked = records.map((record, index) => {
    const [name, code] = [model.nameOf(record), coded.includes(record) && codeOf(model, record, q)];
    const match: Match = { value: String(model.keyOf(record)), label: labels[index], ...(code && { code }) };
    const isWhole =
      searchFormOf(name) === searchFormOf(q) || (coded.includes(record) && hasCode(model, record, q));
    return { match, rank: isWhole ? (name === q || code === q ? 2 : 1) : 0 };
  });
  ranked.sort((a, b) => b.rank - a.rank || byName.compare(a.match.label, b.match.label));
  const [best, next] = ranked;
  if (best && best.rank > (next?.rank ?? 0)) best.match.exact = true;
  return ranked.map(({ match }) => match);
}
