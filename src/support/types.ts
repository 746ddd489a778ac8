export type Class<T = object> = abstract new (...args: never[]) => T;

/** A class that Purlin can create: its initializers are its defaults. */
export type ModelClass<T = object> = new () => T;

export type Awaitable<T> = T | Promise<T>;

/** The names of a model's data properties. */
export type FieldName<T> = [keyof T] extends [never]
  ? string
  : Extract<{ [K in keyof T]-?: T[K] extends (...args: never[]) => unknown ? never : K }[keyof T], string>;

export function readProperty(record: object, name: string): unknown {
  return (record as Record<string, unknown>)[name];
}

export function writeProperty(record: object, name: string, value: unknown): void {
  (record as Record<string, unknown>)[name] = value;
}

export function isMissing(value: unknown): value is null | undefined {
  return value === null || value === undefined;
}

export function isThenable<T>(value: Awaitable<T>): value is Promise<T> {
  return typeof (value as Partial<Promise<T>> | undefined)?.then === 'function';
}

/** A class and its base classes, the most basic first. */
export function lineageOf(type: Class): Class[] {
  const base = Object.getPrototypeOf(type) as Class;
  return base === Function.prototype ? [type] : [...lineageOf(base), type];
}
