import { followedList } from '../authorization/followed-list.js';
import { parameterFrom } from '../context/parameters.js';
import { ModelMetadata } from '../model/model-metadata.js';
import type { GridQuery } from '../records/page.js';
import { RouteTable } from '../routing/route-table.js';
import type { ModelClass } from '../support/types.js';
import { gridBinder } from './grid-parameter.js';

/**
 * The search and the filters of a report, read as `@FromGrid` reads them. `fields` limits what they may use.
 * By default it is that of the list which the action is authorized as.
 */
export function FromFilters<T extends object>(
  type: ModelClass<T>,
  options: Pick<GridQuery<T>, 'fields'> = {},
): ParameterDecorator {
  return parameterFrom({
    uses: { type, as: 'list' },
    summarizes: true,
    prepare(action) {
      const model = ModelMetadata.of<object>(type);
      let read = options.fields && gridBinder(model, options as object);
      return (context) => {
        read ??= gridBinder(model, { fields: followedList(context.get(RouteTable), action, type)?.fields });
        const { q, fields, filters, anyOf, ranges, archived, groups } = read(context);
        // A look-up needs only the page's controls, and so no figures.
        const keys = context.lookUp ? [] : undefined;
        return { q, fields, filters, anyOf, ranges, archived, groups, keys, failsLate: true };
      };
    },
  });
}
