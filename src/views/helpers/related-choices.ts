import { allIfFew, candidateOf, findBriefly, type Candidate } from '../../records/candidates.js';
import { matching } from '../../records/look-up-matches.js';
import { narrowed } from '../../records/narrowed-repository.js';
import { Repositories } from '../../records/repository.js';
import { scopeAsText } from '../../records/rules/choices.js';
import type { Scope } from '../../records/scope.js';
import type { Field } from '../../model/field.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { entryOf } from '../../support/memo.js';
import type { PageRender } from '../page-render.js';

export interface RelatedChoices {
  candidates: Candidate[];
  /** The records that are chosen now, as far as they exist. */
  held: Candidate[];
  /** The table is too large to list, so `candidates` are the matches of a search, if there was one. */
  isLookUp: boolean;
  more: boolean;
}

interface Wanted {
  keys: readonly string[];
  /** Chosen records that are loaded already. */
  known?: readonly object[];
  search?: string;
  /** What the field's `@ChoicesWhere` gives. */
  within?: Scope<object>;
}

/** The size of the whole table decides between a select and a look-up, so that narrowing never swaps the control. */
export async function relatedChoices(
  page: PageRender,
  field: Field,
  { keys, known = [], search, within }: Wanted,
): Promise<RelatedChoices> {
  const model = ModelMetadata.targetOf(field);
  const repository = page.get(Repositories).of(model.type);
  const all = await page.once(model, () => allIfFew(model, repository));
  const held = known.map((record) => candidateOf(model, record));
  const offering = narrowed(repository, within);
  if (all && within) {
    const ofModel = page.once(all, () => new Map<string, Promise<Candidate[] | undefined>>());
    const offered = await entryOf(ofModel, scopeAsText(within), () => allIfFew(model, offering));
    return { candidates: offered ?? [], held, isLookUp: false, more: false };
  }
  if (all) return { candidates: all, held, isLookUp: false, more: false };

  const loaded = new Set(held.map(({ value }) => value));
  for (const text of keys.filter((key) => key !== '' && !loaded.has(key))) {
    const key = model.parseKey(text);
    const record = key === undefined ? null : await findBriefly(repository, key);
    if (record) held.push(candidateOf(model, record));
  }
  const { items, more } = search ? await matching(model, offering, search) : { items: [], more: false };
  return { candidates: items, held, isLookUp: true, more };
}
