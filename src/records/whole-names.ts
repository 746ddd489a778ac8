import { leavesOf, propertyOf, type Field } from '../model/field.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { hasOwnText } from '../model/own-text.js';
import { itemsOf } from '../model/values.js';
import { entryOf, memo } from '../support/memo.js';
import { isMissing, readProperty, then, writeProperty, type Awaitable } from '../support/types.js';
import { embeddedsIn } from './record-shape.js';

/*
 * A `toString()` may follow relations that no query joins. So it is tried while those are watched, what it asked for is
 * fetched for all the records at once, and it is tried again.
 */

/** Each round reaches at least one relation further. This ends a name that leads in a circle through several models. */
const MOST_ROUNDS = 8;

/** Fresh copies of the records with these keys, with `field` loaded. With `andAncestors`, also of all that it leads to. */
export type FetchRelation = (
  model: ModelMetadata,
  field: Field,
  keys: RecordKey[],
  andAncestors: boolean,
) => Awaitable<object[]>;

type Found = [model: ModelMetadata, record: object];

/** A relation that some records have not loaded. */
interface Gap {
  model: ModelMetadata;
  field: Field;
  records: Set<object>;
}

/** Loads what the names of these records, and of the records that they show, are made of. */
export function completeNames(
  model: ModelMetadata,
  records: readonly object[],
  fetch: FetchRelation,
): Awaitable<void> {
  if (!showsOwnText(model)) return undefined;
  const shown = records.flatMap((record) => shownWith(model, record));
  const fetched = new Set<Field>();

  const round = (number: number): Awaitable<void> => {
    let progress: Awaitable<boolean> = false;
    for (const gap of gapsRead(shown)) {
      // A name that asks for a parent again is taken to follow the tree to its root.
      const isTree = fetched.has(gap.field) && leadsToItself(gap);
      fetched.add(gap.field);
      progress = then(progress, (earlier) => then(fill(gap, fetch, isTree), (filled) => earlier || filled));
    }
    return then(progress, (filled) => (filled && number < MOST_ROUNDS ? round(number + 1) : undefined));
  };
  return round(1);
}

const relationsOf = memo((model: ModelMetadata) =>
  leavesOf(model.fields).filter(({ kind, target }) => target && kind !== 'collection'),
);

/** Whether a page of the model can show a `toString()` that has relations to follow. */
const showsOwnText = memo((start: ModelMetadata) => {
  const models = new Set([start]);
  for (const model of models) {
    for (const field of relationsOf(model)) {
      if (model === start || model.ownerField || field.isKey) models.add(ModelMetadata.targetOf(field));
    }
  }
  return [...models].some(
    (model) =>
      relationsOf(model).length > 0 &&
      [model.type, ...embeddedsIn(model.fields).flatMap(({ shape }) => shape ?? [])].some((type) =>
        hasOwnText(new type()),
      ),
  );
});

/** A record, those that its fields show, and those whose names stand in for a key. */
function shownWith(model: ModelMetadata, record: object, isWhole = true, owner?: string): Found[] {
  const related = relationsOf(model)
    .filter((field) => field.name !== owner && (isWhole || field.isKey))
    .flatMap((field) =>
      itemsOf(readProperty(record, field.name)).flatMap((item) =>
        field.kind === 'rows'
          ? shownWith(ModelMetadata.targetOf(field), item, true, field.inverse)
          : shownWith(ModelMetadata.targetOf(field), item, false),
      ),
    );
  return [[model, record], ...related];
}

/** Calls each `toString()`, and tells which unloaded relations they read. */
function gapsRead(shown: readonly Found[]): Gap[] {
  const named = shown
    .map(([model, record]) => {
      const values = embeddedsIn(model.fields).flatMap(({ name }) => itemsOf(readProperty(record, name)));
      return { found: [model, record] as Found, texts: [record, ...values].filter(hasOwnText) };
    })
    .filter(({ texts }) => texts.length > 0);
  const gaps = new Map<Field, Gap>();
  const restorers: (() => void)[] = [];
  const reached = new Map(named.map(({ found: [model, record] }) => [record, model]));
  for (const [record, model] of reached) {
    for (const field of relationsOf(model)) {
      const value = readProperty(record, field.name);
      for (const item of itemsOf(value)) reached.set(item, ModelMetadata.targetOf(field));
      const holder = value === undefined && holderOf(record, field);
      if (!holder) continue;
      const note = (): void =>
        void entryOf(gaps, field, () => ({ model, field, records: new Set<object>() })).records.add(record);
      restorers.push(watch(holder, propertyOf(field), note));
    }
  }
  for (const text of restorers.length > 0 ? named.flatMap(({ texts }) => texts) : []) {
    try {
      String(text);
    } catch {
      // Most likely for want of what is about to be fetched. If not, it fails again where it is shown.
    }
  }
  for (const restore of restorers) restore();
  return [...gaps.values()];
}

/** The record itself, or the embedded value that has the field. */
function holderOf(record: object, { name }: Field): object | undefined {
  const dot = name.lastIndexOf('.');
  return dot < 0 ? record : itemsOf(readProperty(record, name.slice(0, dot)))[0];
}

/** By a getter, since a proxy would break a class's private fields. Gives the function that ends it. */
function watch(holder: object, property: string, onRead: () => void): () => void {
  Object.defineProperty(holder, property, { get: onRead, configurable: true });
  return () => Object.defineProperty(holder, property, { value: undefined, writable: true });
}

function leadsToItself({ model, field }: Gap): boolean {
  return field.kind === 'reference' && field.target?.() === model.type;
}

/** Whether any of it was found. */
function fill({ model, field, records }: Gap, fetch: FetchRelation, isTree: boolean): Awaitable<boolean> {
  const keys = [...new Set([...records].map((record) => model.keyOf(record)))];
  return then(fetch(model, field, keys, isTree), (found) => {
    const copies = new Map(found.map((copy) => [model.keyOf(copy), copy]));
    if (isTree) linkToParents(model, field, copies);
    for (const record of records) {
      const copy = copies.get(model.keyOf(record));
      if (copy) writeProperty(record, field.name, readProperty(copy, field.name));
    }
    return copies.size > 0;
  });
}

/** A link that would close a circle is left blank, so that code which walks up the tree always ends. */
function linkToParents(model: ModelMetadata, field: Field, records: Map<RecordKey, object>): void {
  const linked = new Set<object>();
  for (const start of records.values()) {
    const path = new Set<object>();
    let record: object | undefined = start;
    while (record && !linked.has(record)) {
      linked.add(record);
      path.add(record);
      const joined = readProperty(record, field.name);
      const parent: object | undefined = isMissing(joined) ? undefined : records.get(model.keyOf(joined));
      if (parent) writeProperty(record, field.name, path.has(parent) ? null : parent);
      record = parent;
    }
  }
}
