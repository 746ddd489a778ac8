import type { Awaitable } from '../support/types.js';

type Load = () => Promise<void>;

/** Stops work inside `withLists`, to be done again. Code that catches errors there must let it pass. */
export class ListNotLoaded extends Error {}

const loadsOf = new WeakMap<object, Load[]>();

/** What the work that is running has read too early. That work has no pause, so this one serves all requests. */
let wanted: Set<Load> | undefined;

/** Leaves a list of these records undefined, until work inside `withLists` reads it. `load` then assigns it to them all. */
export function deferList(records: readonly object[], name: string, load: Load): void {
  let loading: Promise<void> | undefined;
  const loadOnce: Load = () => (loading ??= load());
  const unloaded: PropertyDescriptor = {
    configurable: true,
    enumerable: true,
    get() {
      // Going on without it could leave a wrong result in a getter that remembers its own.
      if (wanted?.add(loadOnce)) throw new ListNotLoaded(`"${name}" is not loaded yet.`);
      return undefined;
    },
    set(this: object, value: unknown) {
      Object.defineProperty(this, name, { value, writable: true });
    },
  };
  for (const record of records) {
    Object.defineProperty(record, name, unloaded);
    loadsOf.set(record, [...(loadsOf.get(record) ?? []), loadOnce]);
  }
}

/** Does work that cannot wait, such as a view. If it reads a deferred list, that is loaded and the work is done again. */
export function withLists<T>(work: () => T): Awaitable<T> {
  const [outer, loads] = [wanted, new Set<Load>()];
  wanted = loads;
  try {
    const result = work();
    if (loads.size === 0) return result;
  } catch (error) {
    if (loads.size === 0) throw error;
  } finally {
    wanted = outer;
  }
  return loadAll(loads).then(() => withLists(work));
}

/** For code that may read a record's lists at any time, such as a policy. */
export function loadDeferredLists(record: object): Promise<void> {
  return loadAll(loadsOf.get(record) ?? []);
}

async function loadAll(loads: Iterable<Load>): Promise<void> {
  for (const load of loads) await load();
}
