import { Locale } from '../../locale/locale.js';
import { kinds } from '../../model/kinds.js';
import type { ModelMetadata } from '../../model/model-metadata.js';
import { mayReadField } from '../../records/access/rights.js';
import { Repositories, showing } from '../../records/repository.js';
import { t } from '../../support/translate.js';
import { isMissing, readProperty } from '../../support/types.js';
import { actionShowing, reachableUrl } from '../../views/helpers/link-target.js';
import type { PageRender } from '../../views/page-render.js';
import type { TileBody, TileContext } from '../tile.js';
import type { ListTileOptions } from './list-tile.js';
import { narrowingOf } from './where.js';

export const ROWS = 5;

export interface Row {
  record: object;
  buttons?: { label: string; url: string }[];
}

export async function loadList(
  { context, page, lists }: TileContext,
  model: ModelMetadata,
  { where, sort, dir, show, rows = ROWS }: ListTileOptions<object>,
): Promise<TileBody> {
  const repository = context.get(Repositories).of(model.type);
  const narrowing = narrowingOf(context, model, where);
  const query = { ...narrowing, sort, dir, size: rows, uncounted: !where };
  const { items, total } = await repository.page(showing(repository, query));
  return {
    ...listBody(
      page,
      model,
      items.map((record) => ({ record })),
      show,
      t('There is nothing here now.'),
    ),
    count: where && total > 0 ? context.get(Locale).number(total) : undefined,
    url: await lists.urlOf(model, narrowing, { sort, dir }),
  };
}

/** The last number stands at the end of its row, and the other fields under the name. */
export function listBody(
  page: PageRender,
  model: ModelMetadata,
  rows: Row[],
  show: readonly string[] = [],
  empty: string,
): TileBody {
  const fields = show.map((name) => model.field(name)).filter((field) => mayReadField(model, field));
  const amount = fields.findLast(({ kind }) => kinds[kind].numeric);
  const details = actionShowing(page, model.type, 'record')?.action;
  const factsOf = (record: object): object[] =>
    fields
      .filter((field) => field !== amount && !isMissing(readProperty(record, field.name)))
      .map(({ name, label, kind }) => ({
        name,
        label: t(label),
        isPlain: !kinds[kind].ranged && kind !== 'boolean',
      }));
  const items = rows.map((row) => ({
    ...row,
    name: model.nameOf(row.record),
    facts: factsOf(row.record),
    // Asked while the view is drawn, since only then can a policy be waited for.
    url: () => reachableUrl(page, details, row.record),
  }));
  return {
    view: 'dashboard/_list',
    model: {
      items,
      amount: amount && { name: amount.name, label: t(amount.label), isMoney: amount.format?.as === 'money' },
      empty,
    },
  };
}
