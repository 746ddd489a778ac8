// The duplicates that a form leaves to the database, or looks for only in the actor's tenant. A factory acts for none.
import type { Field } from '../model/field.js';
import type { ModelMetadata } from '../model/model-metadata.js';
import { uniqueSetsOf } from '../model/unique-sets.js';
import { storedValue } from '../model/values.js';
import { isUniqueInTenant } from '../records/access/tenancy.js';
import { duplicateIn, duplicateKey, type Problem } from '../records/refusals.js';
import { isMissing, readProperty } from '../support/types.js';
import type { Blank } from './blanks.js';
import type { RecordMaker } from './record-maker.js';
import type { Whose } from './tenants.js';

/** Only those that another value in one of the `open` blanks would mend. */
export async function findDuplicates(
  maker: RecordMaker,
  model: ModelMetadata,
  record: object,
  open: readonly Blank[],
  whose: Whose,
): Promise<Problem[]> {
  const openAmong = (fields: readonly Field[]): Field[] =>
    fields.filter((field) => open.some(({ name }) => name === field.name));
  const blame = (fields: readonly Field[], problem: Problem): Problem[] =>
    openAmong(fields).map(({ name }) => ({ ...problem, field: name }));

  const problems: Problem[] = [];
  const isKeyOpen = model.keys.length > 1 && openAmong(model.keys).length > 0;
  if (isKeyOpen && (await maker.store.of(model.type).find(model.keyOf(record))))
    problems.push(...blame(model.keys, duplicateKey(model)));

  const sets = [
    ...model.storedFields.filter((field) => isUniqueInTenant(model, field)).map((field) => [field]),
    ...model.uniqueTogether,
    ...uniqueSetsOf(model).filter((set) => set.length > 1 && set !== model.keys),
  ];
  for (const set of sets.filter((each) => openAmong(each).length > 0)) {
    const values = set.map((field) => {
      const value = readProperty(record, field.name);
      return [field.name, field.target ? storedValue(field, value) : value];
    });
    if (values.some(([, value]) => isMissing(value))) continue;
    const query = { filters: Object.fromEntries(values), asUnique: true, size: 1 };
    if ((await maker.pageOf(model, query, whose)).total > 0)
      problems.push(...blame(set, duplicateIn(model, ...set)));
  }
  return problems;
}
