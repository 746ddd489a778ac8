import { Logger } from '@nestjs/common';
import type { Express, Request } from 'express';
import { ActionGuards } from '../authorization/action-guards.js';
import { readSearch } from '../binding/look-up.js';
import { RequestState } from '../context/request-state.js';
import { RouteContext } from '../context/route-context.js';
import { wantsJson } from '../http/caller.js';
import { textReply, type Reply } from '../http/reply.js';
import { prepareResponse } from '../pipeline/send-reply.js';
import { answers, RouteMatcher } from '../routing/route-matcher.js';
import { RouteTable } from '../routing/route-table.js';
import { Urls } from '../routing/urls.js';
import { currentRequest } from '../support/current-request.js';
import type { Services } from '../support/services.js';
import type { ModelClass } from '../support/types.js';
import { mayReach } from '../views/helpers/link-target.js';
import { PageRender } from '../views/page-render.js';
import type { SearchBox } from '../views/search-box.js';
import { searchList, type Group } from './search-list.js';
import { searchedListsOf, type SearchedList } from './searched-lists.js';

export interface SearchOptions {
  /** Models that it leaves out. */
  except?: ModelClass[];
  /** How long it waits for one model's list. Default: 3. */
  seconds?: number;
}

/** It takes the first that no route of the app answers. */
const PATHS = ['/_search', '/_purlin/search/all/models'];
/** Leaves most of the database's connections to other requests. */
const AT_ONCE = 3;

/** The search of the top bar, over the lists of all models. */
export class SiteSearch implements SearchBox {
  private lists: SearchedList[] = [];
  private url?: string;

  constructor(
    private readonly services: Services,
    private readonly options: boolean | SearchOptions = false,
  ) {}

  addRoute(server: Express): void {
    if (!this.options) return;
    const [routes, matcher, urls] = [
      this.services.get(RouteTable),
      this.services.get(RouteMatcher),
      this.services.get(Urls),
    ];
    const taken = routes.actions.filter((action) => answers(action, 'GET')).flatMap(({ paths }) => paths);
    const path = PATHS.find((each) => !taken.some((pattern) => matcher.matches(pattern, each)));
    if (!path)
      return new Logger('Purlin').warn(
        `There is no search box, since the app's routes answer ${PATHS.join(' and ')}.`,
      );
    this.lists = searchedListsOf(routes, this.given.except ?? []).filter(({ index }) =>
      urls.canBuild(index, {}),
    );
    this.url = urls.basePath + path;
    server.get(this.url, (request: Request, response, next) => {
      const state = RequestState.of(request, this.services);
      currentRequest
        .run(state, () => this.answer(state))
        .then((reply) => response.vary('Accept').send(prepareResponse(state, reply).body))
        .catch(next);
    });
  }

  urlFor(page: PageRender): string | undefined {
    return this.lists.some(({ index }) => mayReach(page, index)) ? this.url : undefined;
  }

  private get given(): SearchOptions {
    return typeof this.options === 'object' ? this.options : {};
  }

  private async answer(state: RequestState): Promise<Reply> {
    await state.identify();
    const q = readSearch(state.query.first('q'));
    const model = { q, groups: q ? await this.groupsFor(state, q) : [] };
    if (wantsJson(state.request)) return textReply(200, 'application/json', JSON.stringify(model));
    try {
      const page = new PageRender({ state, routeValues: {}, viewData: { searchText: q } });
      return textReply(200, 'text/html', await page.render('search-results', model));
    } finally {
      state.session.release();
    }
  }

  /** A model that has several lists gets the first with a match. */
  private async groupsFor(state: RequestState, q: string): Promise<Group[]> {
    const guards = this.services.get(ActionGuards);
    const groups = new Map<unknown, Group | undefined>(this.lists.map(({ model }) => [model, undefined]));
    const waiting = [...groups.keys()];
    const work = async (): Promise<void> => {
      for (let model = waiting.shift(); model && !state.request.socket.destroyed; model = waiting.shift()) {
        for (const list of this.lists.filter((each) => each.model === model)) {
          if (groups.get(model) || !(await guards.mayAllow(new RouteContext(state, list.index, {}))))
            continue;
          groups.set(model, await searchList(state, list, q, this.given.seconds ?? 3));
        }
      }
    };
    await Promise.all(Array.from({ length: AT_ONCE }, work));
    return [...groups.values()].filter((group) => group !== undefined);
  }
}
