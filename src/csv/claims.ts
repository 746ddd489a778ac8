import type { Field } from '../model/field.js';
import type { RecordKey } from '../model/model-metadata.js';
import { valuesIn } from '../model/unique-sets.js';
import { storedValue } from '../model/values.js';
import type { RecordOptions } from '../records/options.js';
import { foldText } from '../records/same-text.js';
import { isMissing } from '../support/types.js';

/** Which row first had each key and each unique value. The database cannot tell until the rows are saved. */
export class Claims {
  private readonly rows = new Map<string, number>();

  constructor(
    private readonly options: RecordOptions,
    /** For a field that is unique among the actor's records, though not in its table. */
    private readonly isUniqueToActor: (field: Field) => boolean,
  ) {}

  /** The earlier row with this key, if any. */
  claimKey(key: RecordKey, row: number): number | undefined {
    return this.claim(` ${key}`, row);
  }

  /** The earlier row with this value, if the field is unique and there is one. */
  claimValue(field: Field, value: unknown, row: number): number | undefined {
    if (!(field.unique || this.isUniqueToActor(field)) || field.isKey || isMissing(value)) return undefined;
    const isFolded = this.options.uniqueIgnoresCase && field.ignoresCase;
    const spelled = JSON.stringify(isFolded ? foldText(String(value)) : storedValue(field, value));
    return this.claim(`${field.name} ${spelled}`, row);
  }

  /** The earlier row with these values of a `@Unique([...])`. */
  claimSet(fields: readonly Field[], record: object, row: number): number | undefined {
    const values = valuesIn(record, fields);
    return values === undefined ? undefined : this.claim(`${fields.map(({ name }) => name)} ${values}`, row);
  }

  private claim(what: string, row: number): number | undefined {
    const earlier = this.rows.get(what);
    if (earlier === undefined) this.rows.set(what, row);
    // A row that had to wait for another is checked twice.
    return earlier === row ? undefined : earlier;
  }
}
