import { ActionGuards } from '../authorization/action-guards.js';
import { intentsOf } from '../authorization/intents.js';
import { notAllowedIn } from '../authorization/model-rights.js';
import { RouteContext } from '../context/route-context.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { RouteTable } from '../routing/route-table.js';
import { Urls, type RouteValues } from '../routing/urls.js';
import { causesOf } from '../support/errors.js';
import { t } from '../support/translate.js';
import { inSentence } from '../support/words.js';
import { actionShowing } from '../views/helpers/link-target.js';
import type { PageRender } from '../views/page-render.js';

/** Where a refusal leads: to the record that it is about, or else to the list, as far as the user may go there. */
export async function wayBack(
  page: PageRender,
  error: unknown,
): Promise<{ url: string; label: string } | undefined> {
  const { action: here, routeValues, state } = page.context;
  const attempt = notAllowedIn(causesOf(error))?.attempt;
  const intent = here && intentsOf(page.get(RouteTable), here).at(-1);
  const type = intent?.type ?? attempt?.model.type;
  if (!type) return undefined;
  const id = intent ? intent.routeValue && routeValues[intent.routeValue] : attempt?.key;

  const urlOf = async (as: 'record' | 'list', values: RouteValues): Promise<string | undefined> => {
    const action = actionShowing(page, type, as)?.action;
    if (!action || action === here) return undefined;
    const urls = page.get(Urls);
    const route = new RouteContext(state, action, urls.complete(action, values, page.context));
    const url = urls.tryTo(action, values, page.context);
    return url && (await page.get(ActionGuards).allows(route)) ? url : undefined;
  };
  const toRecord = id === undefined ? undefined : await urlOf('record', { id });
  const thing = inSentence(t(ModelMetadata.of(type).label));
  if (toRecord) return { url: toRecord, label: t('Back to the {thing}', { thing }) };
  const toList = await urlOf('list', {});
  return toList === undefined ? undefined : { url: toList, label: t('Back to the list') };
}
