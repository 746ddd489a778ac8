import { DataSource } from 'typeorm';
import { CREATED_PARAMETER, KEPT_PARAMETER, NEW_FIELD, RETURN_PARAMETER } from '../binding/form-commands.js';
import { boundFormOf } from '../binding/form-parameters.js';
import type { ActionContext } from '../context/action-context.js';
import { isLookingAgain } from '../context/look.js';
import { reportError } from '../errors/error-log.js';
import { isSafeMethod } from '../http/caller.js';
import { isLocalUrl } from '../http/local-url.js';
import type { RecordKey } from '../model/model-metadata.js';
import { onWrite } from '../records/write-hooks.js';
import type { ActionResult } from '../results/action-result.js';
import { redirect, RedirectResult } from '../results/redirect-result.js';
import { ViewResult } from '../results/view-result.js';
import { toQueryString, withQuery } from '../routing/urls.js';
import { currentRequest } from '../support/current-request.js';
import { memo } from '../support/memo.js';
import { Screens } from '../support/screens.js';
import type { ModelClass } from '../support/types.js';
import { forgetKeptForm } from './kept-forms.js';
import { leaveToCreate } from './leave-to-create.js';
import { postedFormOf } from './posted-form.js';
import { restoreForm } from './restore-form.js';

const created = new WeakMap<object, Map<ModelClass, RecordKey>>();

const noteCreatedRecords = memo((dataSource: DataSource) => {
  onWrite(dataSource, ({ model, before, after }) => {
    if (after && !before) created.get(currentRequest.getStore() ?? {})?.set(model.type, model.keyOf(after));
  });
  return true;
});

/** Whether the request leaves a form to create a related record, creates that record, or comes back to a form. */
export function isOnDetour({ parent, request, state, action }: ActionContext): boolean {
  if (parent || isLookingAgain(request)) return false;
  const { keepTyping, createRelated } = state.services.get(Screens);
  if (!createRelated) return keepTyping && /[?&]_kept=/.test(request.originalUrl);
  return (
    /[?&]_(kept|return)=/.test(request.originalUrl) ||
    Boolean(postedFormOf(action) && state.body.first(NEW_FIELD))
  );
}

/** Runs the action, and gives its result as the detour needs it. */
export async function takeDetour(
  context: ActionContext,
  act: () => Promise<ActionResult>,
): Promise<ActionResult> {
  const { state } = context;
  const posted = postedFormOf(context.action);
  const { createRelated } = context.get(Screens);
  const wayBack = createRelated && posted && posted.isNew && state.query.first(RETURN_PARAMETER);
  const dataSource = state.services.find(DataSource);
  if (wayBack && dataSource && noteCreatedRecords(dataSource)) created.set(state, new Map());
  const result = await act();

  const isKept = state.query.first(KEPT_PARAMETER) !== undefined;
  const isPage = result instanceof ViewResult && (result.options.status ?? 200) < 400;
  if (isPage && isKept && isSafeMethod(context.request)) await restoreForm(context, result);
  if (!posted) return result;
  if (isPage) return (createRelated && (await leaveToCreate(context, posted))) || result;
  if (!(result instanceof RedirectResult) || !boundFormOf(context)?.isValid) return result;
  // The record is saved, whether or not this goes well.
  if (isKept) await forgetKeptForm(state).catch((error: unknown) => reportError(state, error));
  if (!isLocalUrl(wayBack)) return result;
  const key =
    created.get(state)?.get(posted.type) ?? ('values' in result.target ? result.target.values.id : undefined);
  const back = redirect(withQuery(wayBack, toQueryString({ [CREATED_PARAMETER]: key })));
  return result.noticeText === undefined ? back : back.notice(result.noticeText);
}
