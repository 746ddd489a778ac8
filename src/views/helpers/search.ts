import { SearchBox } from '../search-box.js';
import type { Call } from '../view-engine.js';

/** Where the top bar's search goes. Nothing when the search is off, or the user may open no list. */
export function siteSearchUrl({ page }: Call): string | undefined {
  return page.context.state.services.find(SearchBox)?.urlFor(page);
}
