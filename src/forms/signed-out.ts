import { Antiforgery } from '../authorization/antiforgery.js';
import type { ActionContext } from '../context/action-context.js';
import { reportError } from '../errors/error-log.js';
import type { ActionResult } from '../results/action-result.js';
import { redirect, RedirectResult } from '../results/redirect-result.js';
import { toQueryString } from '../routing/urls.js';
import { Screens } from '../support/screens.js';
import { keepForm, worthKeeping } from './kept-forms.js';
import { postedFormOf, postedValuesOf } from './posted-form.js';

/**
 * When `refusal` sends the author of a posted form to sign in again, keeps what they typed for their return.
 * Files are not kept, since nobody who is signed out may store any.
 */
export async function keepForSignIn(context: ActionContext, refusal: ActionResult): Promise<ActionResult> {
  const { state, request } = context;
  const posted = !context.user && context.get(Screens).keepTyping && postedFormOf(context.action);
  if (!posted || !(refusal instanceof RedirectResult) || !('url' in refusal.target)) return refusal;
  const { url } = refusal.target;
  const wayBack = (returnUrl: string): string => toQueryString({ returnUrl }).slice(1);
  const owner = url.includes(wayBack(request.originalUrl)) && context.get(Antiforgery).authorOf(state);
  if (!owner) return refusal;
  const { uploads } = state;
  try {
    const keptUrl = await keepForm(state, {
      owner,
      values: worthKeeping(postedValuesOf(state), posted.fields),
      files: uploads.fields.flatMap((field) => uploads.all(field).map(({ name }) => name)),
    });
    return redirect(url.replace(wayBack(request.originalUrl), () => wayBack(keptUrl))).notice(
      'Your sign-in has expired. Sign in again, and you will get back what you typed.',
    );
  } catch (error) {
    await reportError(state, error);
    return refusal;
  }
}
