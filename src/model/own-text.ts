import { Logger } from '@nestjs/common';

const reported = new WeakSet<object>();

/** Whether a record's class says how it reads. */
export function hasOwnText(record: object): boolean {
  return typeof record.toString === 'function' && record.toString !== Object.prototype.toString;
}

/** What its own `toString()` gives. Undefined when it has none, or when that fails: one bad name must not cost a whole list. */
export function ownTextOf(record: object): string | undefined {
  if (!hasOwnText(record)) return undefined;
  try {
    return String(record);
  } catch (error) {
    const type = record.constructor;
    if (!reported.has(type)) {
      reported.add(type);
      new Logger('Purlin').warn(
        `${type.name}.toString() failed, so its fields name it instead: ${String(error)}. ` +
          'It may read fields, references, many-to-many lists and owned rows, and must allow for blanks.',
      );
    }
    return undefined;
  }
}
