import { ActionGuards } from '../../authorization/action-guards.js';
import { intentsOf } from '../../authorization/intents.js';
import type { ActionContext } from '../../context/action-context.js';
import { RouteContext } from '../../context/route-context.js';
import { Locale } from '../../locale/locale.js';
import type { Transition } from '../../model/business/workflow.js';
import type { ModelMetadata } from '../../model/model-metadata.js';
import { Repositories } from '../../records/repository.js';
import { obstacleTo } from '../../records/rules/transitions.js';
import type { Action } from '../../routing/action.js';
import { RouteTable } from '../../routing/route-table.js';
import { Urls } from '../../routing/urls.js';
import { t } from '../../support/translate.js';
import type { TileBody, TileContext } from '../tile.js';
import { listBody, ROWS, type Row } from './load-list.js';
import type { WaitingTileOptions } from './waiting-tile.js';
import { narrowingOf } from './where.js';

/** Conditions are code, so each record must be asked. The count stops after a batch that fills the tile. */
const [BATCH, MOST_BATCHES] = [100, 10];

interface Step {
  transition: Transition;
  /** The page that confirms it. */
  action: Action;
  key: string;
}

/** The transitions that have a page, and that the user could take with some record. */
export async function stepsOfUser(
  context: ActionContext,
  model: ModelMetadata,
  { transitions }: WaitingTileOptions<object>,
): Promise<Step[]> {
  const routes = context.get(RouteTable);
  const steps: Step[] = [];
  for (const transition of model.workflow?.transitions.values() ?? []) {
    if (transitions?.includes(transition.name) === false || obstacleTo(transition, model)) continue;
    for (const action of routes.actions.filter(({ method }) => method === 'GET')) {
      const key = intentsOf(routes, action).find(
        ({ type, step }) => type === model.type && step === transition,
      )?.routeValue;
      if (!key || !(await context.get(ActionGuards).mayAllow(new RouteContext(context.state, action, {}))))
        continue;
      steps.push({ transition, action, key });
      break;
    }
  }
  return steps;
}

export async function loadWaiting(
  { context, page, lists }: TileContext,
  model: ModelMetadata,
  options: WaitingTileOptions<object>,
): Promise<TileBody> {
  const { where, sort, dir, show, rows = ROWS } = options;
  const steps = await stepsOfUser(context, model, options);
  const narrowing = narrowingOf(context, model, where);
  const field = model.workflow?.field as string;
  const states = [...new Set(steps.flatMap(({ transition }) => transition.from))];
  narrowing.anyOf = {
    ...narrowing.anyOf,
    [field]: states.filter((state) => narrowing.anyOf?.[field]?.includes(state) ?? true),
  };

  const repository = context.get(Repositories).of(model.type);
  const waiting: Row[] = [];
  let hasMore = true;
  for (let batch = 1; hasMore && waiting.length < rows && batch <= MOST_BATCHES; batch++) {
    const { items, total } = await repository.page({ ...narrowing, sort, dir, size: BATCH, page: batch });
    hasMore = total > batch * BATCH;
    for (const record of items) {
      const buttons = await buttonsOf(context, model, steps, record);
      if (buttons.length > 0) waiting.push({ record, buttons });
    }
  }
  const count = context.get(Locale).number(waiting.length);
  const empty = hasMore
    ? t('None of the first {count} waits for you.', {
        count: context.get(Locale).number(BATCH * MOST_BATCHES),
      })
    : t('Nothing is waiting for you.');
  return {
    ...listBody(page, model, waiting.slice(0, rows), show, empty),
    count: waiting.length === 0 ? undefined : hasMore ? `${count}+` : count,
    url: await lists.urlOf(model, narrowing, { sort, dir }),
  };
}

async function buttonsOf(
  context: ActionContext,
  model: ModelMetadata,
  steps: Step[],
  record: object,
): Promise<NonNullable<Row['buttons']>> {
  const [guards, urls] = [context.get(ActionGuards), context.get(Urls)];
  const buttons = [];
  for (const { transition, action, key } of steps) {
    if (obstacleTo(transition, model, record)) continue;
    const values = urls.complete(action, { [key]: model.keyOf(record) }, context);
    const url = urls.tryTo(action, values, context);
    if (url && (await guards.allows(new RouteContext(context.state, action, values, record))))
      buttons.push({ label: t(transition.label), url });
  }
  return buttons;
}
