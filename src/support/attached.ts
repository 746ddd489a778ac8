/** A value on each of some short-lived objects, such as requests. A WeakMap of those would slow the garbage collector. */
export class Attached<Holder extends object, T> {
  private readonly key = Symbol('purlin');

  get(holder: Holder): T | undefined {
    return (holder as Record<symbol, T | undefined>)[this.key];
  }

  set(holder: Holder, value: T): T {
    return ((holder as Record<symbol, T>)[this.key] = value);
  }
}
