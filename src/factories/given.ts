import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { PurlinError } from '../support/errors.js';
import type { Values } from './shapes.js';

/** A given value that goes through the form, as text. */
export class Typed {
  constructor(readonly text: string) {}
}

/** What a test or a command gave for one record. */
export interface GivenValues {
  /** Whole fields, which are taken as they are. */
  fixed: Values;
  /** By path: what is entered in the form, for the number of the record or the row. */
  typed: Map<string, (n: number) => Promise<unknown>>;
  /** The texts among those, for whole fields. */
  texts: Values;
}

export async function resolveGiven(given: object, n: number): Promise<GivenValues> {
  const { fixed, typed, texts }: GivenValues = { fixed: {}, typed: new Map(), texts: {} };
  for (const [name, source] of Object.entries(given)) {
    const valueFor = async (number: number): Promise<unknown> =>
      typeof source === 'function' ? source(number) : source;
    const value = name.includes('.') ? undefined : await valueFor(n);
    if (name.includes('.')) typed.set(name, valueFor);
    else if (value instanceof Typed) typed.set(name, async () => value);
    else if (value !== undefined) fixed[name] = value;
    if (value instanceof Typed && value.text) texts[name] = value.text;
  }
  return { fixed, typed, texts };
}

/** The write would work these out anew, and the test would go on with a value that it did not mean. */
export function refuseWorkedOut(model: ModelMetadata, given: object): void {
  for (const [path, value] of Object.entries(given)) {
    const { derived } = findFieldAt(model, path) ?? {};
    if (value === undefined || (derived !== 'computed' && derived !== 'rollup')) continue;
    throw new PurlinError(
      `A factory cannot set ${model.type.name}.${path}, which is worked out. Give the values that it follows from.`,
    );
  }
}

/** `path` may lead into owned rows: `lines.quantity`. */
export function findFieldAt(model: ModelMetadata, path: string): Field | undefined {
  const rows = model.listFields.find(({ kind, name }) => kind === 'rows' && path.startsWith(`${name}.`));
  return rows
    ? findFieldAt(ModelMetadata.targetOf(rows), path.slice(rows.name.length + 1))
    : model.findField(path);
}
