/** Works a value out once for each of some long-lived objects, such as actions or models. */
export function memo<Key extends object, T>(make: (key: Key) => T): (key: Key) => T {
  const known = new WeakMap<Key, T>();
  return (key) => {
    const value = known.get(key);
    if (value !== undefined || known.has(key)) return value as T;
    return known.set(key, make(key)).get(key) as T;
  };
}

/** The same, in a map of the caller's. */
export function entryOf<Key, T>(map: Map<Key, T>, key: Key, make: () => T): T {
  const value = map.get(key);
  if (value !== undefined || map.has(key)) return value as T;
  return map.set(key, make()).get(key) as T;
}
