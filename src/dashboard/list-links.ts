import { apiActions } from '../api/api.js';
import type { Showing } from '../authorization/followed-list.js';
import type { ActionContext } from '../context/action-context.js';
import { parametersOf } from '../context/parameters.js';
import type { Trial } from '../context/trial.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { listOf } from '../records/access/rights.js';
import type { GridQuery } from '../records/page.js';
import { RouteTable } from '../routing/route-table.js';
import { toQueryString, Urls, withQuery } from '../routing/urls.js';
import { tryRequest } from '../search/try-request.js';
import { PurlinError } from '../support/errors.js';
import { entryOf } from '../support/memo.js';
import type { ModelClass } from '../support/types.js';
import { within } from '../support/within.js';
import { PageRender } from '../views/page-render.js';
import { filteredListUrl, type OpenList } from '../views/summaries/list-links.js';

/** The lists behind the tiles of one request: whether the user may open each, and links into it. */
export class ListLinks {
  private readonly opened = new Map<ModelClass, Promise<OpenList | undefined>>();

  constructor(
    private readonly context: ActionContext,
    private readonly seconds: number,
  ) {}

  exist(type: ModelClass): boolean {
    return this.listsOf(type).length > 0;
  }

  /** It asks the app itself, so that middleware and Nest's guards have their say too. No record is read. */
  open(type: ModelClass): Promise<OpenList | undefined> {
    return entryOf(this.opened, type, async () => {
      const lists = await Promise.all(this.listsOf(type).map((list) => this.tryToOpen(list)));
      return lists.every(Boolean) ? lists[0] : undefined;
    });
  }

  /** Undefined when no list can show exactly these records. */
  async urlOf(
    model: ModelMetadata,
    conditions: GridQuery<object>,
    { sort, dir }: GridQuery<object> = {},
  ): Promise<string | undefined> {
    const list = await this.open(model.type);
    if (list?.type !== model.type) return undefined;
    const url = filteredListUrl(new PageRender(this.context), model, conditions, list);
    const prefix = list.prefix ?? '';
    return url && sort
      ? withQuery(url, toQueryString({ [`${prefix}sort`]: sort, [`${prefix}dir`]: dir ?? 'asc' }))
      : url;
  }

  /**
   * The list that is named after the model, since another, such as a public price list, may show only some records.
   * Where none is, the user must be able to open them all. Owned rows go by their owner's.
   */
  private listsOf(type: ModelClass): Showing[] {
    const model = ModelMetadata.of(type);
    const owner = listOf(model)?.owner;
    if (owner) return this.listsOf(owner.type);
    const all = this.context.get(RouteTable).actions.flatMap((action) => {
      if (action.method !== 'GET' || action.name !== 'index' || apiActions.nearestTo(action)) return [];
      return parametersOf(action).flatMap(({ shows }) =>
        shows?.type === type && shows.as === 'list' ? { ...shows, action } : [],
      );
    });
    const named = all.filter(
      ({ action }) => lettersOf(action.controllerName) === lettersOf(model.pluralLabel),
    );
    const near = named.filter(({ action }) => action.area === this.context.action.area);
    return [near, named].find((some) => some.length > 0) ?? all;
  }

  private async tryToOpen(list: Showing): Promise<OpenList | undefined> {
    const { context, seconds } = this;
    const url = context.get(Urls).tryTo(list.action, {}, { routeValues: context.routeValues });
    if (url === undefined) return undefined;
    const trial: Trial = { action: list.action, isAllowed: false };
    const status = await within(seconds * 1000, tryRequest(context.request, url, trial), () => undefined);
    if (status === undefined || status >= 500)
      throw new PurlinError(`Its list, ${url}, gave ${status ?? 'no answer'}.`);
    return trial.isAllowed ? { ...list, url } : undefined;
  }
}

function lettersOf(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}
