import { PurlinError } from '../../support/errors.js';
import { lineageOf, type Class } from '../../support/types.js';

const setsByClass = new WeakMap<object, (readonly string[])[]>();

export function declareUniqueSet(type: Class, names: readonly string[]): void {
  if (new Set(names).size < 2) {
    throw new PurlinError(
      `@Unique([...]) on ${type.name} needs two or more fields. For one, put @Unique() on the property.`,
    );
  }
  setsByClass.set(type, [names, ...(setsByClass.get(type) ?? [])]);
}

/** The names in each `@Unique([...])` of a class, inherited ones included. */
export function uniqueNamesOf(type: Class): (readonly string[])[] {
  return lineageOf(type).flatMap((ancestor) => setsByClass.get(ancestor) ?? []);
}
