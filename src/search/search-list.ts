import type { RequestState } from '../context/request-state.js';
import type { Trial } from '../context/trial.js';
import type { ModelMetadata } from '../model/model-metadata.js';
import { distinctNamesOf } from '../records/namesakes.js';
import type { Page } from '../records/page.js';
import type { ViewResult } from '../results/view-result.js';
import { Urls } from '../routing/urls.js';
import { t } from '../support/translate.js';
import type { SearchedList } from './searched-lists.js';
import { tryRequest } from './try-request.js';

const SHOWN = 5;

interface Link {
  label: string;
  url: string;
}

/** What one list has for a search. */
export interface Group {
  label: string;
  items: Link[];
  /** Leads to the list, with the same search. */
  all: Link;
  /** The list failed, or took too long. */
  isUnanswered: boolean;
}

/** Asks the list's own action, so it finds what the list would. Undefined if that is nothing, or the user is refused. */
export async function searchList(
  { request, services }: RequestState,
  { model, index, details }: SearchedList,
  q: string,
  seconds: number,
): Promise<Group | undefined> {
  const urls = services.get(Urls);
  const label = t(model.pluralLabel);
  let [found, total]: [Link[], number] = [[], 0];
  const list: Trial = {
    action: index,
    isAllowed: false,
    async inspect(result) {
      const page = pageIn(result, model);
      // An action that drops the search gives records that are no matches.
      if (!page?.query.q?.includes(q)) return;
      const records = page.items.filter((item) => item instanceof model.type).slice(0, SHOWN);
      const names = await distinctNamesOf(model, records);
      found = records.flatMap((record, at) => {
        const url = urls.tryTo(details, { id: model.keyOf(record) });
        return url ? [{ label: names[at], url }] : [];
      });
      total = page.total;
    },
  };
  const ask = async (): Promise<Link[] | undefined> => {
    if ((await tryRequest(request, urls.to(index, { q, size: SHOWN }), list)) >= 500) return undefined;
    const open = [];
    for (const link of found) {
      const page: Trial = { action: details, isAllowed: false };
      await tryRequest(request, link.url, page);
      if (page.isAllowed) open.push(link);
    }
    return open;
  };

  const items = await within(seconds, ask());
  const url = urls.to(index, { q });
  if (!list.isAllowed || (items && total === 0)) return undefined;
  if (!items)
    return { label, items: [], all: { label: t('Not searched. Try its list'), url }, isUnanswered: true };
  // The first few may be closed to the user, and a later one open.
  if (items.length === 0 && total <= SHOWN) return undefined;
  return {
    label,
    items,
    all: { label: t('All matches ({count})', { count: total }), url },
    isUnanswered: false,
  };
}

/** A view's model is the page, or has it as a property. */
function pageIn({ model: shown, options }: ViewResult, { type }: ModelMetadata): Page<object> | undefined {
  const offered = [shown, ...Object.values(shown ?? {}), ...Object.values(options.data ?? {})];
  return (offered as (Partial<Page<object>> | undefined)[]).find(
    (each): each is Page<object> =>
      each?.type === type && Array.isArray(each.items) && each.query !== undefined,
  );
}

function within<T>(seconds: number, work: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout;
  const late = new Promise<undefined>(
    (resolve) => (timer = setTimeout(() => resolve(undefined), seconds * 1000)),
  );
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}
