// What may well be meant, and so is only warned of.
import type { Role } from '../../../support/current-request.js';
import { readsOf } from './formula-reads.js';
import { childrenOf } from './rollup-mistakes.js';
import { fieldAt, follow, titleOf, type Reached, type RuledField, type RuledModel } from './ruled-model.js';

export function cascadeDoubt(model: RuledModel, field: RuledField): string | undefined {
  const children = childrenOf(model, field);
  if (!children || !field.rollup) return undefined;
  const { inverse } = fieldAt(model, field.rollup.list) ?? {};
  const { owner } = children;
  // Purlin itself deletes owned rows, and children that go with this very record leave nothing to be wrong.
  const cascade = [
    ...children.fields
      .filter(({ name, target }) => name !== inverse && target !== owner)
      .map((reference) => ({ model: children, field: reference })),
    ...(owner?.fields ?? []).map((reference) => ({ model: owner as RuledModel, field: reference })),
  ].find((each) => each.field.cascades);
  return (
    cascade &&
    `will miss the records that the database deletes with their ${cascade.field.target?.name}, as ${titleOf(cascade)} ` +
      `cascades. Remove the cascade, or after such a delete run: purlin recompute ${model.name}`
  );
}

export function tenantDoubt(model: RuledModel, field: RuledField): string | undefined {
  const children = childrenOf(model, field);
  if (!children?.tenancy || model.tenancy || field.access?.read) return undefined;
  return (
    `shows each tenant a figure over the ${children.name} records of all tenants, since they all share ${model.name}. ` +
    'Unless that is meant, give it an @Access({ read }) with the roles that see all.'
  );
}

export function exposureDoubt(model: RuledModel, field: RuledField): string | undefined {
  const children = childrenOf(model, field);
  const { of, where = {}, list } = field.rollup ?? {};
  const back = list && fieldAt(model, list)?.inverse;
  const sources = [
    ...readsOf(model, field).flat(),
    ...follow(model, field.copiedFrom),
    ...(children ? [of, ...Object.keys(where), back].flatMap((path) => follow(children, path)) : []),
  ];
  const shownTo = readersOf({ model, field });
  for (const source of sources) {
    const roles = readersOf(source).find(
      (allowed) =>
        !shownTo.some((readers) =>
          readers.every((role) =>
            allowed.some((each) => String(each).toLowerCase() === String(role).toLowerCase()),
          ),
        ),
    );
    if (!roles) continue;
    const read = roles.map((role) => (typeof role === 'string' ? `'${role}'` : role)).join(', ');
    return `comes from ${titleOf(source)}, and shows it to users who may not read that. Unless that is meant, give it @Access({ read: [${read}] }).`;
  }
  return undefined;
}

/** A reader needs a role from each of these lists. */
function readersOf({ model, field }: Reached): (readonly Role[])[] {
  const list = model.owner?.fields.find(({ kind, target }) => kind === 'rows' && target === model);
  return [field, list, model.owner ?? model]
    .map((holder) => holder?.access?.read)
    .filter((read) => typeof read === 'object');
}
