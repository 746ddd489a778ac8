import type { Files } from '../files/files.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { PurlinError } from '../support/errors.js';
import type { Store } from './fill-form.js';
import { RecordMaker, Typed } from './record-maker.js';
import { UnmetRulesError } from './unmet-rules.js';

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
  { count, seed, files, texts }: SeedOptions,
): Promise<void> {
  const given = [...texts].map(([name, text]) => {
    const { generated, kind, upload } = fieldAt(model, name);
    if (generated || upload || ['collection', 'rows', 'embedded'].includes(kind))
      throw new PurlinError(`--set cannot give "${name}" a value, as no form could.`);
    return [name, (n: number) => new Typed(text.replaceAll('{n}', String(n)))];
  });
  const maker = new RecordMaker(store, { seed, files, reuse: true });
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

/** `path` may lead into owned rows: `lines.quantity`. */
function fieldAt(model: ModelMetadata, path: string): Field {
  const rows = model.listFields.find(({ kind, name }) => kind === 'rows' && path.startsWith(`${name}.`));
  return rows ? fieldAt(ModelMetadata.targetOf(rows), path.slice(rows.name.length + 1)) : model.field(path);
}
