import { followedList, type Showing } from '../../authorization/followed-list.js';
import { GROUP_FILTER, sealGroup } from '../../binding/read-groups.js';
import { Signer } from '../../http/signer.js';
import { Calendar } from '../../locale/calendar.js';
import { Locale } from '../../locale/locale.js';
import type { Field } from '../../model/field.js';
import { kinds } from '../../model/kinds.js';
import type { ModelMetadata } from '../../model/model-metadata.js';
import type { GridQuery, Range } from '../../records/page.js';
import { listFieldsOf } from '../../records/reading.js';
import type { Grouping } from '../../records/summaries/plan.js';
import type { Named } from '../../records/summaries/query.js';
import { groupHeading, groupLabel } from '../../records/summaries/shown.js';
import type { Summary } from '../../records/summaries/summary.js';
import { RouteTable } from '../../routing/route-table.js';
import { withQuery } from '../../routing/urls.js';
import { entryOf } from '../../support/memo.js';
import { t } from '../../support/translate.js';
import { isMissing } from '../../support/types.js';
import { actionShowing, reachableUrl } from '../helpers/link-target.js';
import type { PageRender } from '../page-render.js';
import { conditionOn, spellFilter, type Condition, type Conditions, type Settings } from './spell-filter.js';

/** A row or a subtotal, or any object with the values of some groups. None stands for the total. */
export type ListLinker = (row?: Readonly<Record<string, unknown>>) => string | undefined;

/** A list that the user is known to have, for a caller that has chosen it. */
export type OpenList = Showing & { url: string };

/** Gives the URL of the list that has exactly the records behind a figure. Where there is none for this user, it gives nothing. */
export function listLinks(page: PageRender, summary: Summary, chosen?: OpenList): ListLinker {
  const { plan, conditions, hasStore } = summary.origin;
  return linksFor(page, plan.model, conditions, plan.groupings, hasStore, chosen);
}

/** The URL of the list that has exactly the records of a query, if there is one for this user. */
export function filteredListUrl(
  page: PageRender,
  model: ModelMetadata,
  conditions: GridQuery<object>,
  chosen?: OpenList,
): string | undefined {
  return linksFor(page, model, conditions, [], false, chosen)();
}

function linksFor(
  page: PageRender,
  model: ModelMetadata,
  conditions: GridQuery<object>,
  groupings: readonly Grouping[],
  hasStore: boolean,
  chosen: OpenList | undefined,
): ListLinker {
  const locale = page.get(Locale);
  const { action } = page.context;
  const list =
    chosen ??
    (action && followedList(page.get(RouteTable), action, model.type)) ??
    actionShowing(page, model.type, 'list');
  const start = (chosen?.url ?? (list && reachableUrl(page, list.action)))?.split('?')[0];
  const offered = listFieldsOf(model, list?.fields);
  const { q, archived, keys, within, groups = [], filters, anyOf, ranges } = conditions;
  const searchesOthers =
    q && String(namesOf(offered)) !== String(namesOf(listFieldsOf(model, conditions.fields)));
  if (!list || !start || keys || within || searchesOthers) return () => undefined;

  const spell = (field: Field, wanted: Condition): Settings | undefined =>
    offered.includes(field) ? spellFilter(page, field, wanted) : undefined;
  const valueOf = ({ field }: Grouping, value: unknown): unknown =>
    (field.target ? (value as Named | null)?.key : value) ?? null;
  const rangeOf = ({ field, unit }: Grouping, value: unknown): Range | undefined =>
    unit && !isMissing(value)
      ? Calendar.of(locale, unit).rangeOf(String(value), kinds[field.kind].cell === 'instant')
      : undefined;

  const sealed = (grouping: Grouping, value: unknown): Settings[0] => {
    const label = t('{label}: {value}', {
      label: groupHeading(grouping),
      value: groupLabel(grouping, value, locale),
    });
    const group = {
      label,
      path: pathOf(grouping),
      value: valueOf(grouping, value),
      range: rangeOf(grouping, value),
    };
    return [GROUP_FILTER, sealGroup(page.get(Signer), model, group)];
  };

  /** The query's own condition on a field, and those of the row's groups: as a filter where one can say it. */
  const settingsFor = (
    path: string,
    among: Grouping[],
    row: Record<string, unknown>,
  ): Settings | undefined => {
    const field = model.findField(path);
    const asked = field ? conditionOn(field, conditions as Conditions) : {};
    const narrowed = among.reduce<Condition | undefined>((condition, grouping) => {
      const range = rangeOf(grouping, row[grouping.name]);
      return range
        ? condition && inRange(condition, range)
        : { values: [valueOf(grouping, row[grouping.name])] };
    }, asked);
    const plain = field && narrowed && spell(field, narrowed);
    if (plain || among.length === 0 || !hasStore || model.keys.length === 0) return plain;
    const kept = field && (asked.values ?? asked.range) ? spell(field, asked) : [];
    return kept && [...kept, ...among.map((grouping) => sealed(grouping, row[grouping.name]))];
  };

  const fixed: Settings = groups.map((group) => [GROUP_FILTER, group.sealed]);
  if (q) fixed.push(['q', q]);
  if (archived) fixed.push(['archived', archived]);
  const encode = (settings: Settings): string =>
    String(new URLSearchParams(settings.map(([name, value]) => [(list.prefix ?? '') + name, value])));
  const [first, known] = [encode(fixed), new Map<string, string | undefined>()];
  const filtered = Object.keys({ ...filters, ...anyOf, ...ranges });

  return (row = {}) => {
    const present = groupings.filter(({ name }) => name in row);
    const parts = [...new Set([...filtered, ...present.map(pathOf)])].map((path) => {
      const among = present.filter((grouping) => pathOf(grouping) === path);
      return entryOf(known, JSON.stringify([path, among.map(({ name }) => [name, row[name]])]), () => {
        const settings = settingsFor(path, among, row);
        return settings && encode(settings);
      });
    });
    return parts.includes(undefined)
      ? undefined
      : withQuery(start, `?${[first, ...parts].filter(Boolean).join('&')}`);
  };
}

/** Undefined when a bound cannot be compared with the period's, as a text cannot with an instant. */
function inRange({ values, range = {} }: Condition, period: Range): Condition | undefined {
  const [from, to, start, end] = [range.from, range.to, period.from, period.to] as (string | Date)[];
  if ([from, to].some((bound) => bound && typeof bound !== typeof start)) return undefined;
  return {
    values: values?.filter((value) => !isMissing(value)),
    range: { from: from > start ? from : start, to: to && to < end ? to : end, except: range.except },
  };
}

function pathOf({ name }: Grouping): string {
  return name.split(':')[0];
}

function namesOf(fields: readonly Field[]): string[] {
  return fields.map(({ name }) => name).sort();
}
