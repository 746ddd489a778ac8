import type { RequestState } from '../context/request-state.js';
import { SavedViews, UNNAMED } from '../lists/saved-views.js';
import type { Action } from '../routing/action.js';

export interface Place {
  id: string;
  isHidden: boolean;
}

/**
 * The stored places, with each new tile after the one that it follows in the code. The place of a tile that is gone
 * stays, since the tile may come back, or be there still on another instance.
 */
export function withNewTiles(stored: readonly Place[], ids: readonly string[]): Place[] {
  const places = [...stored];
  const placeOf = (wanted: string): number => places.findIndex(({ id }) => id === wanted);
  for (const [index, id] of ids.entries())
    if (placeOf(id) < 0) places.splice(placeOf(ids[index - 1]) + 1, 0, { id, isHidden: false });
  return places;
}

/** Past the next tile that the user sees, whatever lies between. */
export function moved(places: readonly Place[], id: string, step: 1 | -1, seen: readonly string[]): Place[] {
  const neighbour = seen[seen.indexOf(id) + step];
  if (!seen.includes(id) || neighbour === undefined) return [...places];
  const others = places.filter((place) => place.id !== id);
  const at = others.findIndex((place) => place.id === neighbour) + Math.max(step, 0);
  return others.toSpliced(at, 0, { id, isHidden: false });
}

/** A user's places on one dashboard. They are kept as a saved view, so they have its version and go with the account. */
export class StoredPlaces {
  private readonly list: string;

  constructor(
    private readonly state: RequestState,
    savedBy: Action,
  ) {
    this.list = `dashboard ${savedBy.paths[0]}`;
  }

  async read(): Promise<Place[]> {
    const views = await SavedViews.of(this.state).recall(this.state);
    const { query = [] } = views.find(({ list }) => list === this.list) ?? {};
    return query.map(([showing, id]) => ({ id, isHidden: showing === 'hide' }));
  }

  save(places: readonly Place[]): Promise<void> {
    const query = places.map(({ id, isHidden }): [string, string] => [isHidden ? 'hide' : 'show', id]);
    return SavedViews.of(this.state).save(this.state, { list: this.list, name: UNNAMED, query });
  }

  forget(): Promise<void> {
    return SavedViews.of(this.state).remove(this.state, this.list, UNNAMED);
  }
}
