import { follow } from '../../src/model/business/mistakes/ruled-model.js';
import type { FieldDescription, ModelDescription } from '../model/description.js';
import { flagText } from './names.js';
import { leafAt, type PlannedModels } from './planned-models.js';
import type { TableChanges } from './table-changes.js';

/** How the rows that exist get a column's value: from its rule alone, or from its rule wherever that gives one. */
export type RuleFill = 'always' | 'sometimes';

/** What a migration records of a field's rule, so that a later change of it is noticed. A formula's code is not. */
export function derivationOf({ derived, rollup }: FieldDescription): string | undefined {
  if (!rollup) return derived === 'computed' ? 'computed' : derived === 'number' ? 'numbered' : undefined;
  const { aggregate, list, of, where } = rollup;
  const conditions = Object.entries(where).map(([name, value]) =>
    value === undefined ? name : `${name} is ${[value].flat().join(' or ')}`,
  );
  const filter = conditions.length > 0 ? ` where ${conditions.toSorted().join(' and ')}` : '';
  return `${aggregate} of ${of === undefined ? list : `${list}.${of}`}${filter}`;
}

/** The columns of a table that a rule must fill once they are changed or added. */
export function ruleFillsOf(
  { name: table, added, changed }: TableChanges,
  planned?: PlannedModels,
): Map<string, RuleFill> {
  const model = planned?.modelOf(table);
  const ruled = changed.filter(({ from, to }) =>
    to.derived ? to.derived !== from.derived || (from.nullable && !to.nullable) : false,
  );
  const tightened = changed.filter(({ from, to }) => from.nullable && !to.nullable).map(({ name }) => name);
  const isStamp = (column: string): boolean => Boolean(model && leafAt(model, column)?.field.stamp);
  const columns = [
    ...added.map(([name]) => name),
    ...ruled.map(({ name }) => name),
    ...tightened.filter(isStamp),
  ];
  return new Map(
    columns.flatMap((column): [string, RuleFill][] => {
      const field = model && leafAt(model, column)?.field;
      const fill = field && ruleFillOf(model, field);
      return fill ? [[column, fill]] : [];
    }),
  );
}

export function notesOnDerived({ name: table, changed }: TableChanges, planned?: PlannedModels): string[] {
  const model = planned?.modelOf(table);
  return changed
    .filter(({ from, to }) => !from.derived && to.derived && to.derived !== 'numbered')
    .map(
      ({ name }) =>
        `${table}.${name} is worked out from now on, so this migration replaces its values. To keep the old ones too, ` +
        `delete the migration, give ${model?.name} a property for them, and run again with: ` +
        flagText('--rename', `${table}.${name}=ITS_COLUMN`),
    );
}

function ruleFillOf(model: ModelDescription, field: FieldDescription): RuleFill | undefined {
  const { stamp, kind, required, copiedFrom, target } = field;
  // Nobody knows who made the rows that exist, or when; but a required time must hold one.
  if (stamp) return kind === 'datetime' && required ? 'always' : undefined;
  if (!copiedFrom && !derivationOf(field)) return undefined;
  // A reference has no stand-in, and a copy has no value where its source is blank.
  return target || follow(model, copiedFrom).some((step) => !step.field.required) ? 'sometimes' : 'always';
}
