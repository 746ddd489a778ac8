import type { ActionContext } from '../context/action-context.js';
import type { Role } from '../support/current-request.js';
import { PurlinError } from '../support/errors.js';
import type { Awaitable, ModelClass } from '../support/types.js';
import type { PageRender } from '../views/page-render.js';
import type { ListLinks } from './list-links.js';

const SIZES = ['small', 'normal', 'wide'] as const;

export interface TileOptions {
  /** What a user's arrangement knows it by. By default it comes from the title, so give the old one when you reword that. */
  id?: string;
  /** A user needs one of these, besides the right to open the list of its model. */
  roles?: readonly Role[];
  size?: (typeof SIZES)[number];
  /** Refreshes it on an open page, when a record of its models changes. */
  live?: boolean;
}

/** One card of a dashboard. It holds nothing of a request, so one serves every user. */
export interface Tile {
  readonly id: string;
  readonly title: string;
  readonly size: (typeof SIZES)[number];
  /** The models that it reads. The user must be able to open the list of each. */
  readonly models: readonly ModelClass[];
  readonly roles?: readonly Role[];
  readonly live: boolean;
  /** @internal */
  readonly content: TileContent;
}

/** @internal What differs between kinds of tile. */
export interface TileContent {
  /** Throws for a mistake in the options. It runs at start-up. */
  check?(): void;
  /** False leaves the tile out. It reads no record. */
  isFor?(context: ActionContext): Awaitable<boolean>;
  load(context: TileContext): Promise<TileBody>;
}

/** @internal */
export interface TileContext {
  context: ActionContext;
  page: PageRender;
  lists: ListLinks;
}

/** @internal */
export interface TileBody {
  view: string;
  model: unknown;
  /** For the tile's heading. */
  icon?: string;
  count?: string;
  url?: string;
}

/** @internal */
export function defineTile(
  title: string,
  models: () => readonly ModelClass[],
  { id = idOf(title), roles, size = 'normal', live = false }: TileOptions,
  content: TileContent,
): Tile {
  // A model's relations cannot be read until every module has loaded.
  return {
    id,
    title,
    size,
    roles,
    live,
    content,
    get models() {
      return models();
    },
  };
}

/** @internal */
export function checkTiles(tiles: readonly Tile[]): void {
  if (!Array.isArray(tiles) || !tiles.every((tile?: Tile) => tile?.content))
    throw new PurlinError('@FromDashboard needs a list of tiles, such as figureTile() gives.');
  const ids = new Set<string>();
  for (const tile of tiles as Tile[]) {
    const { id, title, size, content } = tile;
    try {
      if (!/^[\p{L}\p{M}\p{N}_-]+$/u.test(id))
        throw new PurlinError('Give it an id of letters, digits and dashes.');
      if (ids.has(id))
        throw new PurlinError(`Another tile has the id "${id}". Give one of them an id of its own.`);
      if (!SIZES.includes(size)) throw new PurlinError(`Its size must be one of ${SIZES.join(', ')}.`);
      if (tile.live && tile.models.length === 0) throw new PurlinError('To be live, it needs models.');
      content.check?.();
    } catch (cause) {
      if (!(cause instanceof PurlinError)) throw cause;
      throw new PurlinError(`The tile "${title}" has a mistake. ${cause.message}`, { cause });
    }
    ids.add(id);
  }
}

function idOf(title: string): string {
  return (title.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? []).join('-');
}
