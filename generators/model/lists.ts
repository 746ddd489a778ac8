import { camelCase } from 'change-case';
import type { FieldDescription, ModelDescription } from './description.js';
import { namedAlike, referencesTo } from './inverse.js';
import type { Reading } from './reading.js';

interface List {
  model: ModelDescription;
  field: FieldDescription;
  items: ModelDescription;
}

/**
 * Decides what each array of models is: one-to-many where the other class points back, else many-to-many.
 * What an entity says today stands, so that a new property never changes the meaning of an old one.
 */
export function resolveLists(models: ModelDescription[], reading: Reading): void {
  const lists = models.flatMap((model) =>
    model.fields.flatMap((field) =>
      field.kind === 'collection' && field.target ? { model, field, items: field.target } : [],
    ),
  );
  const open = (): List[] => lists.filter(({ field }) => field.kind === 'collection' && !field.inverse);
  for (const list of lists) keepAsMapped(list, reading);
  for (const list of open()) pointBackByName(list);
  const unclear = open().filter((list) => !pointBack(list, reading));
  // A readonly array asks to be the far side, and one that was the far side stays so. The others go first.
  const wasFarSide = ({ model, field }: List): boolean =>
    reading.relationOf(model, field.name)?.inverse !== undefined;
  const rankOf = (list: List): number => (!list.field.settable ? 2 : Number(wasFarSide(list)));
  const rest = open().filter((list) => !unclear.includes(list));
  for (const list of rest.toSorted((a, b) => rankOf(a) - rankOf(b))) join(list, reading);
  for (const { field } of lists) if (field.kind === 'collection') field.settable = false;
}

function keepAsMapped({ model, field, items }: List, reading: Reading): void {
  const { method, inverse } = reading.relationOf(model, field.name) ?? {};
  const back = items.fields.find(({ name, target }) => name === inverse && target === model);
  if (method === 'references') field.kind = 'references';
  else if (back && (back.kind === 'reference') === (method !== 'referrers')) field.inverse = back.name;
}

function pointBackByName(list: List): void {
  list.field.inverse = namedAlike(list.field, unclaimed(list, referencesTo(list.model, list.items)), [
    list.model,
    list.items,
  ])?.name;
}

/** False when it could be either of several. */
function pointBack(list: List, reading: Reading): boolean {
  const { model, field, items } = list;
  const back = unclaimed(list, referencesTo(model, items));
  if (back.length < 2) {
    field.inverse = back[0]?.name;
    return true;
  }
  const examples = back.map(({ name }) => camelCase(`${name} ${items.pluralName}`));
  reading.report(field, `could list by ${titles(items, back)}. Name it after one: ${examples.join(' or ')}.`);
  return false;
}

/** The first side to get here has the join table, and is the one that forms edit. */
function join(list: List, reading: Reading): void {
  const { model, field, items } = list;
  const mayBeFarSide = items !== model || !field.settable;
  const joined = items.fields.filter(({ kind, target }) => kind === 'references' && target === model);
  const candidates = mayBeFarSide ? unclaimed(list, joined) : [];
  const near = candidates.length > 1 ? namedAlike(field, candidates, [model, items]) : candidates[0];
  if (near) field.inverse = near.name;
  else if (candidates.length === 0) field.kind = 'references';
  else {
    const examples = candidates.map(({ name }) => camelCase(`${name} ${items.pluralName}`));
    reading.report(
      field,
      `could be the other side of ${titles(items, candidates)}. Name it after one: ${examples.join(' or ')}.`,
    );
  }
}

function unclaimed({ model, items }: List, back: FieldDescription[]): FieldDescription[] {
  return back.filter(
    ({ name }) => !model.fields.some(({ target, inverse }) => target === items && inverse === name),
  );
}

function titles(model: ModelDescription, fields: FieldDescription[]): string {
  return fields.map(({ name }) => `${model.name}.${name}`).join(' or ');
}
