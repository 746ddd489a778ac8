import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { hasOwnText } from '../model/own-text.js';
import { guardedFieldsOf, reachedFrom } from '../records/access/guarded.js';
import { may, mayReadField } from '../records/access/rights.js';
import { tenancyOf, tenantScopeOf } from '../records/access/tenancy.js';
import { findBriefly } from '../records/candidates.js';
import type { Repositories } from '../records/repository.js';
import { entryOf } from '../support/memo.js';
import { t } from '../support/translate.js';
import type { Change } from './changes.js';

/*
 * An entry names records as someone with no limits would have. Where such a name may tell the actor too much,
 * the record goes by the name that it has for them today.
 */

/** The names of related records in the history of one record of `subject`. */
export class RelatedNames {
  private readonly known = new Map<string, Promise<string | undefined>>();

  constructor(
    private readonly repositories: Repositories,
    private readonly subject: ModelMetadata,
  ) {}

  /** Undefined when, to the actor, nothing changed. `target` is the model that the field leads to today, if any. */
  async in(change: Change, target?: ModelMetadata): Promise<Change | undefined> {
    // Names that were not for everyone, of a relation that has been dropped since.
    if (!target) return change.keys ? undefined : change;
    const isForeign = mayBeForeign(this.subject, target);
    if (change.secret || (!isForeign && !hasTellingText(target))) return change;
    if (!change.keys) return isForeign ? undefined : { ...change, secret: true };

    const namesOf = async (keys: RecordKey[]): Promise<Map<RecordKey, string>> => {
      const names = new Map<RecordKey, string>();
      for (const key of keys) {
        const name = await this.nameOf(target, key);
        if (name !== undefined || !isForeign) names.set(key, name ?? `${t(target.label)} #${key}`);
      }
      return names;
    };
    const [from, to] = [await namesOf(change.keys.from), await namesOf(change.keys.to)];
    if (from.size === to.size && [...from.keys()].every((key) => to.has(key))) return undefined;
    return { ...change, from: [...from.values()], to: [...to.values()] };
  }

  private nameOf(model: ModelMetadata, key: RecordKey): Promise<string | undefined> {
    return entryOf(this.known, JSON.stringify([model.type.name, key]), async () => {
      const record = may('read', model) && (await findBriefly(this.repositories.of(model.type), key));
      return record ? model.nameOf(record) : undefined;
    });
  }
}

/** A row may have been named by any of its texts or references, before that one was hidden. */
export function mayReadRowNames(subject: ModelMetadata, row: ModelMetadata): boolean {
  if (hasTellingText(row)) return false;
  return row.storedFields.every((field) => {
    if (!field.target) return !['text', 'email'].includes(field.kind) || mayReadField(row, field);
    const target = ModelMetadata.targetOf(field);
    return (
      field === row.ownerField ||
      (mayReadField(row, field) && !mayBeForeign(subject, target) && !hasTellingText(target))
    );
  });
}

/** Whether a record that the actor has may refer to one of another tenant. */
function mayBeForeign(model: ModelMetadata, target: ModelMetadata): boolean {
  return (
    tenantScopeOf(target) !== undefined &&
    (tenancyOf(model)?.name !== tenancyOf(target)?.name || !tenantScopeOf(model))
  );
}

/** Whether the model's `toString()` could read something that the actor may not. */
function hasTellingText(model: ModelMetadata): boolean {
  return (
    hasOwnText(model.type.prototype as object) &&
    reachedFrom(model).some(
      (each) =>
        guardedFieldsOf(each).some((field) => !mayReadField(each, field)) ||
        (each !== model && (!may('read', each) || mayBeForeign(model, each))),
    )
  );
}
