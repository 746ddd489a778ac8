import type { ActionContext } from '../context/action-context.js';
import { Annotation, type ScopedDecorator } from '../routing/annotation.js';
import { PurlinError } from '../support/errors.js';
import type { Class } from '../support/types.js';

type Location = 'any' | 'server' | 'server-and-client' | 'client' | 'downstream' | 'none';

/** Who may keep a copy: the `Cache-Control` that says so, and whether the server does. */
export const LOCATIONS = {
  any: { control: 'public', onServer: true },
  server: { control: 'no-cache', onServer: true },
  'server-and-client': { control: 'private', onServer: true },
  client: { control: 'private', onServer: false },
  downstream: { control: 'public', onServer: false },
  none: { control: 'no-cache', onServer: false },
} as const satisfies Record<Location, object>;

/** A name of your own, or a model class, whose tag is evicted whenever one of its rows is written. */
export type CacheTag = string | Class;

export interface OutputCacheOptions {
  /** In seconds. */
  duration: number;
  /** The query values that tell pages apart: `*` (the default), `none`, or names, as a list or as `a;b`. */
  varyByParam?: string | readonly string[];
  varyByHeader?: string | readonly string[];
  varyByCustom?: (context: ActionContext) => string;
  /** Default: `any`; with `tags`, `server`, since no one else would hear of an eviction. */
  location?: Location;
  tags?: readonly CacheTag[];
}

export const cachePolicies = new Annotation<OutputCacheOptions>();

/**
 * Keeps the output of a GET, or of a child action, for each user apart. The nearest one counts.
 *
 * @example
 * \@OutputCache({ duration: 60, tags: [Product] })
 */
export function OutputCache(options: OutputCacheOptions): ScopedDecorator {
  const { duration, varyByParam, location = 'any' } = options;
  if (!Object.hasOwn(LOCATIONS, location)) {
    throw new PurlinError(
      `@OutputCache has no location "${location}". Use one of: ${Object.keys(LOCATIONS).join(', ')}.`,
    );
  }
  if (!(duration > 0) && location !== 'none')
    throw new PurlinError('@OutputCache needs a duration of more than 0 seconds.');
  if (varyByParam !== undefined && namesIn(varyByParam).length === 0) {
    throw new PurlinError(`@OutputCache got a blank varyByParam. Write '*', 'none' or the names.`);
  }
  return cachePolicies.decorator(options);
}

export function namesIn(names: string | readonly string[] = []): string[] {
  return [names].flat().flatMap((text) =>
    text
      .toLowerCase()
      .split(/[;,\s]+/)
      .filter(Boolean),
  );
}

export function tagName(tag: CacheTag): string {
  return typeof tag === 'string' ? tag : `model:${tag.name}`;
}
