import type { DataSource } from 'typeorm';
import { classRulesOf, declared, type ClassRules, type Operation } from '../../model/access.js';
import type { State, Transition } from '../../model/business/workflow.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { entityTypes } from '../../model/entity.js';
import type { Role } from '../../support/current-request.js';
import { t } from '../../support/translate.js';
import { inSentence } from '../../support/words.js';
import { holdsAny } from './declared.js';
import { guardedFieldsOf } from './guarded.js';
import { listOf } from './rights.js';
import { rolesSeeingAll, tenancyOf } from './tenancy.js';

/** Who may do what with a model, in words for people. */
export interface AccessSummary extends Record<Operation, string> {
  /** The name of its class. */
  name: string;
  label: string;
  /** How its records belong to tenants. Empty in an app that has none. */
  tenancy: string;
  /** Those with rights of their own, which hold on top of the model's. */
  fields: { name: string; label: string; read: string; write: string }[];
  /** For a model with a `@Workflow`. */
  transitions?: { name: string; label: string; from: string; to: string; who: string }[];
}

const OPERATIONS: readonly Operation[] = ['read', 'create', 'update', 'delete'];

/** The app's models, in the order of the alphabet. */
export function modelsOf(dataSource: DataSource): ModelMetadata[] {
  return entityTypes()
    .filter((type) => dataSource.hasMetadata(type))
    .map((type) => ModelMetadata.of(type))
    .sort((one, other) => one.type.name.localeCompare(other.type.name));
}

export function summarizeAccess(models: readonly ModelMetadata[]): AccessSummary[] {
  const hasTenants = models.some((model) => tenancyOf(model));
  return models.map((model) => {
    const rules = classRulesOf(model.type) ?? {};
    const owner = listOf(model)?.owner;
    const [read, create, update, remove] = OPERATIONS.map((operation) => {
      if (owner) return t('As {things}', { things: inSentence(t(owner.pluralLabel)) });
      const rule = rules[operation];
      if (!tenancyOf(model)?.isRoot || operation === 'read' || operation === 'update') return whoBy(rule);
      return rule ? t('{who}, if they see all', { who: whoBy(rule) }) : t('Those who see all');
    });
    return {
      ...{ name: model.type.name, label: t(model.pluralLabel), read, create, update, delete: remove },
      tenancy: hasTenants ? describeTenancy(model) : '',
      fields: guardedFieldsOf(model).map(({ name, label, access }) => ({
        ...{ name, label: t(label) },
        read: access?.read ? whoBy(access.read) : read,
        write: whoBy(access?.write),
      })),
      ...(model.workflow && {
        transitions: transitionsOf(model).map((transition) => summarizeTransition(model, transition, update)),
      }),
    };
  });
}

/** Whether there is anything to summarize. */
export function limitsAnyone(models: readonly ModelMetadata[]): boolean {
  return declared.count > 0 || models.some(({ workflow }) => workflow);
}

/** Every role that an `@Access`, a `seeAll` or a transition names. */
export function rolesNamedBy(models: readonly ModelMetadata[]): Role[] {
  const rules = models.flatMap((model) => [
    ...Object.values(classRulesOf(model.type) ?? {}),
    ...guardedFieldsOf(model).flatMap(({ access }) => [access?.read, access?.write]),
    ...transitionsOf(model).map(({ roles }) => roles),
  ]);
  return [...rules.flatMap((rule) => (typeof rule === 'object' ? rule : [])), ...rolesSeeingAll()];
}

/** What the declarations name one role for: "Products (read, create)", "Products: Cost (read)". */
export function rightsOf(role: Role, models: readonly ModelMetadata[]): string[] {
  const words = {
    ...{ read: t('read'), create: t('create'), update: t('update'), delete: t('delete') },
    ...{ write: t('write'), seeAll: t('all tenants') },
  };
  const entry = (title: string, rules: Partial<Record<keyof typeof words, ClassRules['read']>>): string[] => {
    const held = Object.entries(rules)
      .filter(([, rule]) => typeof rule === 'object' && holdsAny({ id: 0, name: '', roles: [role] }, rule))
      .map(([right]) => words[right as keyof typeof words]);
    return held.length > 0 ? [`${title} (${held.join(', ')})`] : [];
  };
  return models.flatMap((model) => [
    ...entry(t(model.pluralLabel), { ...classRulesOf(model.type), seeAll: tenancyOf(model)?.seeAll }),
    ...guardedFieldsOf(model).flatMap(({ label, access = {} }) =>
      entry(`${t(model.pluralLabel)}: ${t(label)}`, access),
    ),
    ...transitionsOf(model)
      .filter(({ roles = [] }) => holdsAny({ id: 0, name: '', roles: [role] }, roles))
      .map(({ label }) => `${t(model.pluralLabel)}: ${t(label)}`),
  ]);
}

function transitionsOf({ workflow }: ModelMetadata): Transition[] {
  return [...(workflow?.transitions.values() ?? [])];
}

function summarizeTransition(
  model: ModelMetadata,
  { name, label, from, to, roles, notBy, when }: Transition,
  updaters: string,
): NonNullable<AccessSummary['transitions']>[number] {
  const { choices } = model.field(model.workflow?.field as string);
  const labelOf = (state: State): string =>
    t(choices.find(({ value }) => value === state)?.label ?? String(state));
  const who = [
    roles ? whoBy(roles) : updaters,
    ...(notBy === undefined ? [] : [t('not the user in {label}', { label: t(model.field(notBy).label) })]),
    ...(when ? [t('under a condition')] : []),
  ];
  return { name, label: t(label), from: from.map(labelOf).join(', '), to: labelOf(to), who: who.join('; ') };
}

function whoBy(rule: ClassRules['read']): string {
  if (rule === undefined) return t('No limit');
  return typeof rule === 'function' ? t('By a rule') : rule.join(', ') || t('Nobody');
}

function describeTenancy(model: ModelMetadata): string {
  const tenancy = tenancyOf(model);
  if (!tenancy) return t('All tenants share these.');
  const { isRoot, path, seeAll, setUpBy } = tenancy;
  return [
    isRoot ? t('These are the tenants.') : t('By {path}.', { path }),
    ...(seeAll.length > 0
      ? [t('All are seen by: {roles}.', { roles: [...new Set(seeAll)].join(', ') })]
      : []),
    ...(setUpBy === undefined ? [] : [t('{role} with no tenant sets them up.', { role: setUpBy })]),
  ].join(' ');
}
