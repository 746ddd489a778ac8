import { allIfFew, candidateOf, findBriefly, matching, type Candidate } from '../../records/candidates.js';
import { Repositories } from '../../records/repository.js';
import type { Field } from '../../model/field.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import type { PageRender } from '../page-render.js';

export interface RelatedChoices {
  candidates: Candidate[];
  /** The records that are chosen now, as far as they exist. */
  held: Candidate[];
  /** The table is too large to list, so `candidates` are the matches of a search, if there was one. */
  isLookUp: boolean;
  more: boolean;
}

/** `known` are chosen records that are loaded already. */
export async function relatedChoices(
  page: PageRender,
  field: Field,
  { keys, known = [], search }: { keys: readonly string[]; known?: readonly object[]; search?: string },
): Promise<RelatedChoices> {
  const model = ModelMetadata.targetOf(field);
  const repository = page.get(Repositories).of(model.type);
  const all = await page.once(model, () => allIfFew(model, repository));
  const held = known.map((record) => candidateOf(model, record));
  if (all) return { candidates: all, held, isLookUp: false, more: false };

  const loaded = new Set(held.map(({ value }) => value));
  for (const text of keys.filter((key) => key !== '' && !loaded.has(key))) {
    const key = model.parseKey(text);
    const record = key === undefined ? null : await findBriefly(repository, key);
    if (record) held.push(candidateOf(model, record));
  }
  const { items, more } = search ? await matching(model, repository, search) : { items: [], more: false };
  return { candidates: items, held, isLookUp: true, more };
}
