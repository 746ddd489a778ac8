import type { ActionContext } from '../context/action-context.js';
import { pathOf } from '../http/request-values.js';
import type { ActionResult } from '../results/action-result.js';
import type { Action } from '../routing/action.js';
import { StoredPlaces, withNewTiles, type Place } from './arrangement.js';
import type { Tile } from './tile.js';

/** @internal The actions of one controller that have the same tiles. */
export interface DashboardActions {
  page?: Action;
  arrange?: Action;
  save?: Action;
}

/** @internal One user's dashboard, in one request. */
export interface Board {
  context: ActionContext;
  tiles: readonly Tile[];
  actions: DashboardActions;
  seconds: number;
  places: Place[];
  /** None for a visitor, and where no action saves them. */
  store?: StoredPlaces;
}

/** What `@FromDashboard` gives an action. Each method is the whole answer of one. */
export class Dashboard {
  /** @internal */
  static async open(
    context: ActionContext,
    tiles: readonly Tile[],
    actions: DashboardActions,
    seconds: number,
  ): Promise<Dashboard> {
    const store = context.user && actions.save && new StoredPlaces(context.state, actions.save);
    const places = withNewTiles(
      (await store?.read()) ?? [],
      tiles.map(({ id }) => id),
    );
    // The key of a cached page would not follow the arrangement. That of a child action does: see `toJSON`.
    for (let outer = context.parent ?? context; store && outer; outer = outer.parent as ActionContext)
      outer.mayBeCached = false;
    return new Dashboard({ context, tiles, actions, seconds, places, store });
  }

  private constructor(private readonly board: Board) {}

  /** The tiles that the user may see and has not hidden. With `?tile=<id>`, that one alone. */
  async page(): Promise<ActionResult> {
    return (await import('./dashboard-page.js')).dashboardPage(this.board);
  }

  /** The page on which a user moves and hides tiles. */
  async arrange(): Promise<ActionResult> {
    return (await import('./arrange.js')).arrangePage(this.board);
  }

  /** Carries out the button that was pressed there. */
  async save(): Promise<ActionResult> {
    return (await import('./arrange.js')).saveArrangement(this.board);
  }

  /** @internal What the output cache tells one from another by. */
  toJSON(): unknown {
    return [this.board.places, pathOf(this.board.context.request.originalUrl)];
  }
}
