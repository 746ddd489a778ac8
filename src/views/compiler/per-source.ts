import { entryOf } from '../../support/memo.js';

const MOST_KEPT = 1000;

/** Remembers what was read from a view's source. A test suite starts the app anew for each test, with the same views. */
export function perSource<T>(): (source: string, settings: unknown, read: () => T) => T {
  const bySettings = new Map<string, Map<string, T>>();
  return (source, settings, read) => {
    const known = entryOf(bySettings, JSON.stringify(settings), () => new Map<string, T>());
    if (known.size > MOST_KEPT) known.clear();
    return entryOf(known, source, read);
  };
}
