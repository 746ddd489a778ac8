import { chartKinds } from '../../src/charts/chart.js';
import { kinds } from '../../src/model/kinds.js';
import type { Role } from '../../src/support/current-request.js';
import { PurlinError } from '../../src/support/errors.js';
import type { FieldDescription, ModelDescription } from '../model/description.js';
import type { ScaffoldContext } from '../scaffold/context.js';
import { holds, isList } from '../scaffold/test-access.js';
import { OPERATIONS, readFigures, type Figure, type FigureFlags } from './figures.js';
import { readGroup, type Group } from './groups.js';
import { fieldNamed, isSecret } from './paths.js';

/** What the command line said. It is kept in the report's record, and what a later run leaves out stays. */
export interface ReportFlags extends FigureFlags {
  by?: string[];
  columns?: string;
  top?: string;
  chart?: string;
  filters?: string[];
  roles?: string[];
}

export interface Report {
  groups: Group[];
  /** The name of the group that is laid out as columns. */
  columns?: string;
  figures: Figure[];
  top?: number;
  chart?: string;
  filters: string[];
  /** Beyond what the list asks for, a user needs one role of each of these. An empty one asks only for a sign-in. */
  roleLists: (readonly Role[])[];
}

/** The roles that a model's scaffolded list asks for. Undefined when it is open to visitors, or there is none. */
export type ListRoles = (model: ModelDescription) => readonly Role[] | undefined;

/** Groups go together, and so do figures: naming one replaces them all. */
export function withRemembered(given: ReportFlags, remembered: ReportFlags = {}): ReportFlags {
  const sets: (keyof ReportFlags)[][] = [
    ['by', 'columns'],
    ['count', ...OPERATIONS],
    ['top'],
    ['chart'],
    ['filters'],
    ['roles'],
  ];
  return Object.fromEntries(
    sets.flatMap((names) => {
      const flags = names.some((name) => given[name] !== undefined) ? given : remembered;
      return names.flatMap((name) => (flags[name] === undefined ? [] : [[name, flags[name]]]));
    }),
  );
}

/** `given` is the model that was named, and `pages` are those of the one that is summarized: for owned rows, their owner. */
export function designReport(
  given: ModelDescription,
  pages: ScaffoldContext,
  flags: ReportFlags,
  listRolesOf: ListRoles,
): Report {
  const columns = flags.columns === undefined ? undefined : readGroup(given, 'columns', flags.columns);
  const named = [
    ...(flags.by ?? []).map((typed) => readGroup(given, 'by', typed)),
    ...(columns ? [columns] : []),
  ];
  const groups = named.filter(({ name }, index) => named.findIndex((other) => other.name === name) === index);
  if (groups.length === 0) throw new PurlinError(`Say what to group by, as in --by ${likelyGroupOf(given)}.`);
  const figures = readFigures(given, flags, groups);

  const { chart = 'bars', top = 'all' } = flags;
  if (![...chartKinds, 'none'].includes(chart))
    throw new PurlinError(`--chart ${chart}: Choose one of: ${chartKinds.join(', ')}, none.`);
  if (chart === 'shares' && !['sum', 'count'].includes(figures[0].operation))
    throw new PurlinError('--chart shares: Only a sum or a count has shares. Add --sum, or choose bars.');
  if (top !== 'all' && !/^[1-9]\d{0,3}$/.test(top))
    throw new PurlinError(`--top ${top}: Give a whole number from 1 to 9999, or all.`);
  if (top !== 'all' && groups.length > 1)
    throw new PurlinError(
      `--top ${top}: Subtotals would lack the rows that it leaves out. Keep one group, or give --top all.`,
    );
  return {
    groups,
    columns: columns?.name,
    figures,
    top: top === 'all' ? undefined : Number(top),
    chart: chart === 'none' ? undefined : chart,
    filters: flags.filters ? readFilters(given, flags.filters) : usualFilters(pages, groups),
    roleLists: roleListsOf(
      pages,
      [
        ...groups.map(({ steps }) => steps),
        ...figures.map(({ of, list }) => of?.steps ?? [list ?? []].flat()),
      ],
      listRolesOf,
      flags.roles,
    ),
  };
}

function likelyGroupOf({ fields, key }: ModelDescription): string {
  const [related, time] = [
    ['reference', 'choice'],
    ['date', 'datetime'],
  ].map((wanted) => fields.find(({ kind, isOwner }) => wanted.includes(kind) && !isOwner));
  return [related?.name, time && `${time.name}:month`].filter(Boolean).join() || key.name;
}

function readFilters(model: ModelDescription, names: string[]): string[] {
  return [...new Set(names)].map((typed) => {
    const { field, path, list, isRelated, refuse } = fieldNamed(model, 'filters', typed);
    if (list ?? isRelated)
      refuse("A report has the list's filters, which are of the listed records' own fields.");
    return hasFilter(field)
      ? path
      : refuse('Only dates, numbers, choices and related records have filters. The search box finds text.');
  });
}

function usualFilters({ listFields }: ScaffoldContext, groups: readonly Group[]): string[] {
  const grouped = groups.filter(({ field, list, isRelated }) => !list && !isRelated && hasFilter(field));
  const listed = listFields.filter(
    (field) => hasFilter(field) && !kinds[field.kind].numeric && !isSecret(field),
  );
  return [...new Set([...grouped.map(({ path }) => path), ...listed.map(({ name }) => name)])];
}

function hasFilter({ kind, target, choices }: FieldDescription): boolean {
  return kinds[kind].listed && Boolean(kinds[kind].ranged || target || choices || kind === 'boolean');
}

/**
 * A summary refuses a hidden field. Saying so on the controller also keeps the report out of those users' menu.
 * It knows nothing of the `@Authorize` on another model's list, so only the controller can ask for those roles.
 */
function roleListsOf(
  { model, options }: ScaffoldContext,
  ways: FieldDescription[][],
  listRolesOf: ListRoles,
  asked?: string[],
): Report['roleLists'] {
  const needed = ways.flatMap((steps) =>
    steps.flatMap(({ access, kind, target }, index) => {
      const isEntered = target && (index < steps.length - 1 || kind === 'collection');
      return isEntered ? [access?.read, target.access?.read, listRolesOf(target)] : [access?.read];
    }),
  );
  const known = [options.roles, model.access?.read].filter(isList).filter((roles) => roles.length > 0);
  const lists: Report['roleLists'] = [];
  const wanted = [asked, ...needed].filter(isList);
  for (const roles of wanted.filter(({ length }) => length > 0))
    if (![...known, ...lists].some((held) => held.every((role) => holds([role], roles)))) lists.push(roles);
  const isOpen = !options.authorize && known.length + lists.length === 0;
  return isOpen && wanted.length > 0 ? [[]] : lists;
}
