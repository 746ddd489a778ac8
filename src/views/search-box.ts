import type { PageRender } from './page-render.js';

/** What a layout needs of the search, which itself draws pages. */
export abstract class SearchBox {
  /** Undefined when the search is off, or the user may open no list. */
  abstract urlFor(page: PageRender): string | undefined;
}
