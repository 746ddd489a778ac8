import { GROUP_FILTER } from '../../binding/read-groups.js';
import type { GridState } from '../../lists/grid-state.js';
import { Locale } from '../../locale/locale.js';
import { periods } from '../../locale/periods.js';
import { Unreadable } from '../../model/conversion.js';
import type { Field } from '../../model/field.js';
import { hasPeriods, kinds } from '../../model/kinds.js';
import { formatValue, parseText } from '../../model/values.js';
import type { GridQuery, GroupCondition } from '../../records/page.js';
import { Screens } from '../../support/screens.js';
import { t } from '../../support/translate.js';
import { relatedChoices } from '../helpers/related-choices.js';
import type { Html } from '../html.js';
import type { PageRender } from '../page-render.js';
import { filterNamesOf } from './grid-filters.js';

interface Applied {
  text: string;
  removeUrl: string;
}

/** Those of the fields that the URL filters by. */
export function filteredFields(
  state: GridState,
  fields: readonly Field[],
  query: GridQuery<object>,
): Field[] {
  if (state.isEmpty) return [];
  const heeded = { ...query.filters, ...query.anyOf, ...query.ranges };
  return fields.filter(
    (field) => field.name in heeded && filterNamesOf(field).some((name) => state.get(name)),
  );
}

/** Each condition, with a link that removes it. A related record is named only if the grid has a control for its field. */
export function drawApplied(
  page: PageRender,
  state: GridState,
  fields: Field[],
  controls: Field[],
  groups: readonly GroupCondition[],
): Html {
  return page.later(
    async () => {
      const all = groups.map(({ label, sealed }): Applied => ({
        text: label,
        removeUrl: state.without(GROUP_FILTER, sealed),
      }));
      for (const field of fields) {
        const keys = state.all(`filter.${field.name}`);
        const related =
          field.target && controls.includes(field) && (await relatedChoices(page, field, { keys }));
        const names = related ? [...related.held, ...related.candidates] : [];
        const spell = (text: string): string =>
          field.target
            ? (names.find(({ value }) => value === text)?.label ?? text)
            : shown(field, text, page.get(Locale));
        all.push(...conditionsOn(field, state, spell, page.get(Screens)));
      }
      return all;
    },
    (applied) => page.partial('_grid-applied', { applied }),
  );
}

function conditionsOn(
  field: Field,
  state: GridState,
  spell: (text: string) => string,
  { anyOfFilters }: Screens,
): Applied[] {
  const label = t(field.label);
  const is = (value: string): string => t('{label}: {value}', { label, value });
  const each = (ending: string, describe: (text: string) => string): Applied[] => {
    const name = `filter.${field.name}${ending}`;
    return state.all(name).map((text) => ({ text: describe(text), removeUrl: state.without(name, text) }));
  };
  const { ranged } = kinds[field.kind];
  return [
    ...each('', (text) => is(spell(text))).slice(0, anyOfFilters ? undefined : 1),
    ...(hasPeriods(field) ? each('.period', (name) => is(periods.get(name)?.label() ?? name)) : []),
    ...(ranged ? each('.from', (text) => t('{label}: from {value}', { label, value: spell(text) })) : []),
    ...(ranged ? each('.to', (text) => t('{label}: up to {value}', { label, value: spell(text) })) : []),
    ...(anyOfFilters && state.isOn(`filter.${field.name}.none`) ? each('.none', () => is(t('None'))) : []),
  ];
}

function shown(field: Field, text: string, locale: Locale): string {
  const value = parseText(field, text, locale);
  // A bound may be a time that the clocks skip or repeat, which is no one value.
  return value instanceof Unreadable ? text.replace('T', ' ') : formatValue(field, value, locale);
}
