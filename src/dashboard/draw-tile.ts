import { notAllowedIn } from '../authorization/model-rights.js';
import type { ActionContext } from '../context/action-context.js';
import { reportError } from '../errors/error-log.js';
import { causesOf, messageOf, PurlinError } from '../support/errors.js';
import { within } from '../support/within.js';
import { trusted, type Html } from '../views/html.js';
import { livePart } from '../views/live-parts.js';
import { PageRender } from '../views/page-render.js';
import type { Board } from './dashboard.js';
import type { ListLinks } from './list-links.js';
import { isForUser } from './tile-rights.js';
import type { Tile, TileBody } from './tile.js';

const FAILED: TileBody = { view: 'dashboard/_failed', model: undefined };

/** The model of views/shared/dashboard/_tile.njk. */
export interface DrawnTile {
  tile: Tile;
  inside: Html;
}

/** Nothing, for a user who may not see it; a notice, if it fails or takes too long. */
export async function drawTile(
  tile: Tile,
  { context, seconds }: Board,
  lists: ListLinks,
): Promise<DrawnTile | undefined> {
  const attempt = async (): Promise<DrawnTile | undefined> => {
    if (!(await isForUser(tile, context, lists))) return undefined;
    // A page of its own, so that a mistake in its view stays its own too.
    const page = new PageRender(context);
    return draw(page, tile, await tile.content.load({ context, page, lists }));
  };
  try {
    return await within(seconds * 1000, attempt(), () => {
      throw new PurlinError(`It took more than ${seconds} seconds.`);
    });
  } catch (cause) {
    if (notAllowedIn(causesOf(cause))) return undefined;
    for (let outer: ActionContext | undefined = context; outer; outer = outer.parent)
      outer.mayBeCached = false;
    await reportError(
      context.state,
      new Error(`The tile "${tile.title}" failed: ${messageOf(cause)}`, { cause }),
    );
    return draw(new PageRender(context), tile, FAILED);
  }
}

async function draw(page: PageRender, tile: Tile, body: TileBody): Promise<DrawnTile> {
  const markup = await page.draw(() => {
    const inside = page.partial('dashboard/_inside', { model: body, tile });
    return tile.live ? livePart(page, { id: `tile ${tile.id}`, subjects: tile.models }, inside) : inside;
  });
  return { tile, inside: trusted(markup) };
}
