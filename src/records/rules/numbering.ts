import { randomUUID } from 'node:crypto';
import { Locale } from '../../locale/locale.js';
import { countOf, isDated, numberIn, seriesOf, type Series } from '../../model/business/number-pattern.js';
import type { NumberingRule } from '../../model/business/rule-types.js';
import type { Field } from '../../model/field.js';
import { itemsOf } from '../../model/values.js';
import { wording } from '../../support/translate.js';
import { isMissing, readProperty, writeProperty } from '../../support/types.js';
import { tenancyOf } from '../access/tenancy.js';
import { problemWith } from '../check-rules.js';
import { SaveRefusedError, type Problem } from '../refusals.js';
import type { RecordStore } from '../store.js';
import type { Draft } from '../write/draft.js';
import { tenantOf } from '../write/tenants.js';
import { reported } from './derive.js';
import { runOwnFormulas, setResult } from './formulas.js';
import { ownedListsOf } from './ruled-models.js';
import { transitionIn } from './step.js';

/** Notes which numbers this write must give. A column that takes no NULL holds a stand-in until then. */
export function reserveNumbers(draft: Draft): Problem[] {
  const { model, stored, step } = draft;
  draft.numbersDue = model.fields.filter((field) => {
    const { numbering } = field;
    if (!numbering || !isMissing(draft.value(field))) return false;
    return numbering.on === undefined ? !stored : numbering.on === transitionIn(step)?.name;
  });
  for (const { name, required, maxLength } of draft.numbersDue)
    if (required) writeProperty(draft.record, name, randomUUID().replaceAll('-', '').slice(0, maxLength));
  return draft.numbersDue
    .flatMap(({ numbering }) =>
      numbering?.date && isDated(numbering.pattern) ? model.field(numbering.date) : [],
    )
    .filter((date) => isMissing(draft.value(date)))
    .map((date) => problemWith(date, wording('{label} is required.')));
}

/**
 * Numbers a record that is stored already. Other writers of the series wait from here until the commit,
 * so this comes after all that is slow or may refuse. Gives the fields that it has set.
 */
export async function giveNumbers(draft: Draft, store: RecordStore): Promise<Field[]> {
  const { model, record, numbersDue } = draft;
  const computed = model.fields.filter(({ formula }) => formula);
  const before = computed.map((field) => draft.value(field));
  // The tenants themselves are numbered in one series.
  const tenant = tenancyOf(model)?.isRoot ? undefined : await tenantOf(draft, store);
  const failures = [];
  for (const field of numbersDue) {
    const number = await nextNumber(draft, field, tenant, store);
    failures.push(setResult(draft, field, () => number));
  }
  // A formula may read the number.
  const failed = [...failures.filter((failure) => failure !== undefined), ...runOwnFormulas(draft)];
  if (failed.length > 0) throw new SaveRefusedError(reported(model, failed));
  const fields = [...numbersDue, ...computed.filter((field, index) => draft.value(field) !== before[index])];
  await store.setValues(
    model,
    record,
    fields.map((field) => [field, draft.value(field)]),
  );
  return fields;
}

/** Puts the `fields` on the record that was read before it was numbered, and on its rows' copies of it. */
export function showNumbers(draft: Draft, fields: readonly Field[], record: object): void {
  const owners = ownedListsOf(draft.model).flatMap(({ name, inverse }) =>
    itemsOf(readProperty(record, name)).flatMap((row) => itemsOf(readProperty(row, inverse as string))),
  );
  for (const holder of [record, ...owners])
    for (const field of fields)
      if (holder === record || !field.target) writeProperty(holder, field.name, draft.value(field));
}

async function nextNumber(draft: Draft, field: Field, tenant: unknown, store: RecordStore): Promise<string> {
  const { model } = draft;
  const series = seriesFor(draft, field.numbering as NumberingRule, store);
  const name = JSON.stringify([isMissing(tenant) ? null : String(tenant), series.prefix, series.suffix]);
  const tenancy = tenancyOf(model);
  const scope = tenancy && !tenancy.isRoot ? { [tenancy.path]: tenant ?? null } : {};
  const count = await store.advanceCounter(model, field, name, 1);
  const number = numberIn(series, count);
  if (count > 1 && (await store.valuesOf(model, field, { ...scope, [field.name]: number })).length === 0)
    return number;
  // A new counter, or one that another program has overtaken, goes on from the highest number that is stored.
  const stored = await store.valuesOf(model, field, scope, { startingWith: series.prefix });
  const highest = stored.reduce<number>((most, each) => Math.max(most, countOf(series, String(each))), 0);
  return highest < count
    ? number
    : numberIn(series, await store.advanceCounter(model, field, name, highest + 1));
}

function seriesFor({ record }: Draft, { pattern, date }: NumberingRule, store: RecordStore): Series {
  if (!isDated(pattern)) return seriesOf(pattern, '');
  const when = (date === undefined ? undefined : readProperty(record, date)) ?? new Date();
  const locale = store.service(Locale) ?? new Locale();
  return seriesOf(pattern, when instanceof Date ? locale.toWallClock(when) : String(when));
}
