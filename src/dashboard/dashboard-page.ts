import { ActionGuards } from '../authorization/action-guards.js';
import { isLookingAgain, whollyLive } from '../context/look.js';
import { RouteContext } from '../context/route-context.js';
import { pathOf } from '../http/request-values.js';
import { notFound, type ActionResult } from '../results/action-result.js';
import { partial, view } from '../results/view-result.js';
import { Urls } from '../routing/urls.js';
import type { Board } from './dashboard.js';
import { drawTile, type DrawnTile } from './draw-tile.js';
import { ListLinks } from './list-links.js';
import { inRows } from './rows.js';
import type { Tile } from './tile.js';

/** So that one page does not take every connection of the pool. */
const AT_ONCE = 4;

export async function dashboardPage(board: Board): Promise<ActionResult> {
  const { context, tiles, places } = board;
  const lists = new ListLinks(context, board.seconds);
  const alone = context.parent ? undefined : context.state.query.first('tile');
  if (alone !== undefined) {
    const [drawn] = await drawAll(
      tiles.filter(({ id }) => id === alone),
      board,
      lists,
    );
    return drawn ? partial(drawn, { name: 'dashboard/_tile' }) : notFound();
  }
  const shown = places.flatMap(({ id, isHidden }) =>
    isHidden ? [] : (tiles.find((tile) => tile.id === id) ?? []),
  );
  const needsOnlyParts = isLookingAgain(context.request) && !whollyLive.get(context.request);
  const live = needsOnlyParts ? shown.filter((tile) => tile.live) : [];
  const drawn = await drawAll(live.length > 0 ? live : shown, board, lists);
  const arrangeUrl = drawn.length > 0 || shown.length < tiles.length ? await arrangeUrlOf(board) : undefined;
  return view({ rows: inRows(drawn), arrangeUrl, isWholePage: !context.parent }, { name: 'dashboard/page' });
}

async function drawAll(tiles: Tile[], board: Board, lists: ListLinks): Promise<DrawnTile[]> {
  const drawn: (DrawnTile | undefined)[] = [];
  const waiting = tiles.entries();
  const work = async (): Promise<void> => {
    for (const [index, tile] of waiting) drawn[index] = await drawTile(tile, board, lists);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return drawn.filter((each) => each !== undefined);
}

async function arrangeUrlOf({ context, actions: { arrange }, store }: Board): Promise<string | undefined> {
  if (!store || !arrange) return undefined;
  const route = new RouteContext(context.state, arrange, context.routeValues);
  if (!(await context.get(ActionGuards).allows(route))) return undefined;
  const returnUrl = context.parent && pathOf(context.request.originalUrl);
  return context.get(Urls).tryTo(arrange, { returnUrl }, context);
}
