import type { Files } from '../files/files.js';
import type { ModelMetadata } from '../model/model-metadata.js';
import { PurlinError } from '../support/errors.js';
import { settableFieldsOf, type Store } from './form-values.js';
import { RecordMaker, Typed, UnmetRulesError } from './record-maker.js';

export interface SeedOptions {
  count: number;
  seed?: number;
  files?: Files;
  /** What to type into a field, by its name. `{n}` stands for the record's number. */
  texts: ReadonlyMap<string, string>;
}

/** Adds made-up records. They refer to rows that exist, and a related row is made only where there is none. */
export async function seedRecords(
  store: Store,
  model: ModelMetadata,
  { count, seed, texts, files }: SeedOptions,
): Promise<void> {
  const given = [...texts].map(([name, text]) => {
    if (!settableFieldsOf(model).includes(model.field(name)))
      throw new PurlinError(`--set cannot give "${name}" a value, as no form could.`);
    return [name, (n: number) => new Typed(text.replaceAll('{n}', String(n)))];
  });
  const maker = new RecordMaker(store, { seed, reuse: true, files });
  try {
    for (let made = 0; made < count; made++) await maker.create(model, Object.fromEntries(given));
  } catch (error) {
    if (!(error instanceof UnmetRulesError)) throw error;
    const flags = error.fieldNames.map((name) => `--set '${name}=...'`).join(' ');
    const advice = error.model === model ? 'Give a value' : `Seed ${error.model.type.name} first`;
    throw new PurlinError(
      `${error.message}\nNothing was added. ${advice}, where {n} is the record's number: ` +
        `purlin seed ${error.model.type.name} ${flags}`,
    );
  }
}
