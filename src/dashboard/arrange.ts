import { BadRequestException, ForbiddenException } from '@nestjs/common';
import { isLocalUrl } from '../http/local-url.js';
import type { ActionResult } from '../results/action-result.js';
import { redirect } from '../results/redirect-result.js';
import { view } from '../results/view-result.js';
import { titleOf } from '../routing/action.js';
import { Urls, type RouteValues } from '../routing/urls.js';
import { PurlinError } from '../support/errors.js';
import { t } from '../support/translate.js';
import { moved, type StoredPlaces } from './arrangement.js';
import type { Board } from './dashboard.js';
import { ListLinks } from './list-links.js';
import { inRows } from './rows.js';
import { isForUser } from './tile-rights.js';
import type { Tile } from './tile.js';

/** The names of the buttons. The value of each is a tile's id. */
const BUTTONS = ['earlier', 'later', 'hide', 'show', 'reset'] as const;

export async function arrangePage(board: Board): Promise<ActionResult> {
  storeOf(board);
  const { context, actions } = board;
  const { shown, hidden } = await tilesOfUser(board);
  const [urls, { query }] = [context.get(Urls), context.state];
  const home = (actions.page && urls.tryTo(actions.page, {}, context)) ?? '~/';
  const model = {
    rows: inRows(shown.map((tile) => ({ tile, isFirst: tile === shown[0], isLast: tile === shown.at(-1) }))),
    hidden,
    pressed: { button: query.first('pressed'), id: query.first('tile') },
    doneUrl: urls.expand(returnUrlOf(board) ?? home),
    saveUrl: ownUrl(board),
  };
  return view(model, { name: 'dashboard/arrange' });
}

export async function saveArrangement(board: Board): Promise<ActionResult> {
  const [store, { places, context }] = [storeOf(board), board];
  const button = BUTTONS.find((name) => context.state.body.first(name) !== undefined);
  if (!button) throw new BadRequestException(t('Press one of the buttons of a tile.'));
  if (button === 'reset') {
    await store.forget();
    return redirect(ownUrl(board)).notice('The tiles are back as they were at first.');
  }
  const { shown, hidden } = await tilesOfUser(board);
  const id = [...shown, ...hidden].find((tile) => tile.id === context.state.body.first(button))?.id;
  if (id === undefined) return redirect(ownUrl(board)).notice('That tile is not there any more.');
  await store.save(
    button === 'earlier' || button === 'later'
      ? moved(
          places,
          id,
          button === 'later' ? 1 : -1,
          shown.map((tile) => tile.id),
        )
      : places.map((place) => (place.id === id ? { id, isHidden: button === 'hide' } : place)),
  );
  return redirect(ownUrl(board, { pressed: button, tile: id }));
}

async function tilesOfUser(board: Board): Promise<{ shown: Tile[]; hidden: Tile[] }> {
  const lists = new ListLinks(board.context, board.seconds);
  const [shown, hidden]: Tile[][] = [[], []];
  for (const { id, isHidden } of board.places) {
    const tile = board.tiles.find((each) => each.id === id);
    // One that fails has its notice on the dashboard, and the user may well want to hide that.
    if (tile && (await isForUser(tile, board.context, lists).catch(() => true)))
      (isHidden ? hidden : shown).push(tile);
  }
  return { shown, hidden };
}

function storeOf({ context, store }: Board): StoredPlaces {
  if (store) return store;
  if (!context.user) throw new ForbiddenException(t('Sign in to arrange the tiles.'));
  throw new PurlinError(
    `${titleOf(context.action)} needs a @Post() with the same path and tiles, which returns dashboard.save().`,
  );
}

function returnUrlOf({ context }: Board): string | undefined {
  const url = context.state.query.first('returnUrl');
  return isLocalUrl(url) ? url : undefined;
}

function ownUrl(board: Board, values: RouteValues = {}): string {
  const { context } = board;
  return context.get(Urls).to(context.action, { returnUrl: returnUrlOf(board), ...values }, context);
}
