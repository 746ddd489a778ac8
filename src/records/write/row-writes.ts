import type { Field } from '../../model/field.js';
import { ModelMetadata, type RecordKey } from '../../model/model-metadata.js';
import { isSameValue, itemsOf, storedValue } from '../../model/values.js';
import { memo } from '../../support/memo.js';
import { wording } from '../../support/translate.js';
import { isMissing, readProperty } from '../../support/types.js';
import { listOf, requireRight } from '../access/rights.js';
import { problemWith } from '../check-rules.js';
import { missingRecord, SaveRefusedError, vanished } from '../refusals.js';
import { hasRules } from '../rules/ruled-models.js';
import type { Scope } from '../scope.js';
import type { RecordStore } from '../store.js';
import { cannotAdd, cannotChange } from './keep-in-scope.js';
import { requireFresh } from './staleness.js';

interface Owning {
  reference: Field;
  owner: ModelMetadata;
  list: Field;
}

type UpdateOwner = (model: ModelMetadata, original: object, changes: object) => Promise<object>;

/** For owned rows whose owner has business rules, which no write of a row may get past. */
export const ruledOwnerOf = memo((model: ModelMetadata): Owning | undefined => {
  const owning = listOf(model);
  return owning && (hasRules(owning.owner) || ruledOwnerOf(owning.owner)) ? owning : undefined;
});

/** Writes one owned row, as a change to the record that owns it. */
export class RowWrites {
  private readonly owning: Owning;

  constructor(
    private readonly store: RecordStore,
    private readonly model: ModelMetadata,
    private readonly scope: Scope<object> | undefined,
    private readonly updateOwner: UpdateOwner,
  ) {
    this.owning = ruledOwnerOf(model) as Owning;
  }

  async add(given: object): Promise<object> {
    const { reference } = this.owning;
    requireRight('create', this.model);
    if (isMissing(readProperty(given, reference.name)))
      throw new SaveRefusedError([problemWith(reference, wording('{label} is required.'))]);
    return (await this.write(given, undefined, given)) as object;
  }

  async update(original: object, changes: object): Promise<object> {
    const { reference } = this.owning;
    const moved = readProperty(changes, reference.name);
    if (moved !== undefined && !isSameValue(reference, moved, readProperty(original, reference.name)))
      throw new SaveRefusedError([cannotChange(reference)]);
    return (await this.write(original, original, changes)) as object;
  }

  async remove(original: object): Promise<void> {
    await this.write(original, original, undefined);
  }

  private write(row: object, original: object | undefined, values: object | undefined): Promise<unknown> {
    const { store, model } = this;
    const { reference, owner, list } = this.owning;
    return store.transaction(async () => {
      requireRight('read', model);
      const key = storedValue(reference, readProperty(row, reference.name)) as RecordKey;
      const current = await store.lock(owner, key, 'update');
      if (!current && !original) throw new SaveRefusedError([vanished(reference)]);
      const rows = itemsOf(current && readProperty(current, list.name));
      const index = original
        ? rows.findIndex((each) => model.keyOf(each) === model.keyOf(original))
        : rows.length;
      if (!current || index < 0 || (original && !(await this.isInScope(original))))
        throw missingRecord(model);
      if (original) requireFresh(model, original, rows[index], () => true);

      const defined = Object.entries(values ?? {}).filter(([, value]) => value !== undefined);
      const changed = values ? [{ ...rows[index], ...Object.fromEntries(defined) }] : [];
      const saved = await this.updateOwner(owner, current, {
        [list.name]: rows.toSpliced(index, 1, ...changed),
      }).catch((error: unknown) => Promise.reject(asRefusalOfRow(error, `${list.name}[${index}].`)));
      const others = new Set(rows.toSpliced(index, 1).map((each) => model.keyOf(each)));
      const written = itemsOf(readProperty(saved, list.name)).find((each) => !others.has(model.keyOf(each)));
      if (written && !(await this.isInScope(written))) throw cannotAdd(model);
      return written;
    });
  }

  private async isInScope(row: object): Promise<boolean> {
    const { store, model, scope } = this;
    const query = { keys: [model.keyOf(row)], uncounted: true, shallow: true };
    return !scope || (await store.page(model, query, scope)).items.length > 0;
  }
}

function asRefusalOfRow(error: unknown, prefix: string): unknown {
  if (!(error instanceof SaveRefusedError)) return error;
  const problems = error.problems.map(({ field, message }) =>
    field?.startsWith(prefix) ? { field: field.slice(prefix.length), message } : { message },
  );
  return new SaveRefusedError(problems, { cause: error });
}
