import { readSearch, SEARCH_PREFIX } from '../../binding/look-up.js';
import type { Candidate } from '../../records/candidates.js';
import type { Field } from '../../model/field.js';
import { kinds } from '../../model/kinds.js';
import { memo } from '../../support/memo.js';
import { t } from '../../support/translate.js';
import { relatedChoices } from '../helpers/related-choices.js';
import type { Html } from '../html.js';
import type { PageRender } from '../page-render.js';
import type { GridState } from './grid-state.js';

/** Text has the search box instead. */
export function isFilterable(field: Field): boolean {
  return Boolean(
    kinds[field.kind].ranged || field.target || field.choices.length > 0 || field.kind === 'boolean',
  );
}

/** The names in the URL of a field's filter, without the grid's prefix. */
export const filterNamesOf = memo(({ name, kind }: Field): readonly string[] =>
  kinds[kind].ranged ? [`filter.${name}.from`, `filter.${name}.to`] : [`filter.${name}`],
);

export function drawFilter(page: PageRender, state: GridState, field: Field): Html {
  const names = filterNamesOf(field);
  const [control, upper] = names.map((name) => ({ name: state.prefix + name, value: state.get(name) }));
  const label = t(field.label);
  if (upper)
    return page.partial('_grid-filter', {
      label,
      bounds: [control, upper],
      input: kinds[field.kind].input(field),
    });

  const id = control.name.replace(/[^\p{L}\p{N}_]/gu, '-');
  const draw = (candidates: readonly Candidate[], lookUp?: object): Html => {
    const options = candidates.map(({ value, label }) => ({
      value,
      label,
      selected: value === control.value,
    }));
    return page.partial('_grid-filter', { label, id, name: control.name, options, lookUp });
  };
  if (field.kind === 'boolean') {
    return draw([
      { value: 'true', label: t('Yes') },
      { value: 'false', label: t('No') },
    ]);
  }
  if (!field.target)
    return draw(field.choices.map(({ value, label }) => ({ value: String(value), label: t(label) })));
  page.offerLookUp(control.name);
  const search = readSearch(state.searchFor(names[0]));
  return page.later(
    () => relatedChoices(page, field, { keys: [control.value], search }),
    ({ candidates, held, isLookUp, more }) =>
      draw(
        [...held, ...candidates.filter(({ value }) => value !== held[0]?.value)],
        isLookUp ? { name: SEARCH_PREFIX + control.name, search, more, found: candidates.length } : undefined,
      ),
  );
}
