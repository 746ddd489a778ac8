import type { PageContext } from '../context/action-context.js';
import type { RequestState } from '../context/request-state.js';
import { hasRole, type Role } from '../context/user.js';
import { isLocal, wantsJson } from '../http/caller.js';
import { textReply, type Reply } from '../http/reply.js';
import { SaveRefusedError } from '../records/refusals.js';
import type { Settings } from '../settings/settings.js';
import { messageOf } from '../support/errors.js';
import { html } from '../views/html.js';
import { PageRender } from '../views/page-render.js';
import { reportError, traceOf } from './error-log.js';
import { statusOf, titleOfStatus } from './error-status.js';
import { excerptOf } from './source-excerpt.js';
import { wayBack } from './way-back.js';

export const ERROR_MODES = ['on', 'off', 'remote-only'] as const;

export interface ErrorOptions {
  /**
   * Who gets the friendly page in place of the developer's: everyone (`on`), nobody (`off`), or everyone
   * who is not at this machine (`remote-only`). Default: `on` in production, and otherwise `remote-only`.
   */
  mode?: (typeof ERROR_MODES)[number];
  /** Users in this role get the developer's page in any mode. */
  detailsRole?: Role;
}

/** The model of an error view. */
export interface ErrorModel {
  status: number;
  title: string;
  /** Safe to show. */
  message?: string;
  /** Finds the error in the log. */
  reference?: string;
  /** For a refusal: a link to the record or the list that it is about. */
  back?: { url: string; label: string };
  controller?: string;
  action?: string;
  /** Not safe to show. */
  error?: unknown;
}

/** Turns a status or an error into a page, or into problem+json. */
export class ErrorPages {
  private readonly mode: ErrorOptions['mode'];
  private readonly detailsRole?: Role;

  constructor(
    { isProduction }: Settings,
    { mode = isProduction ? 'on' : 'remote-only', detailsRole }: ErrorOptions = {},
  ) {
    this.mode = mode;
    this.detailsRole = detailsRole;
  }

  showsDetailsTo({ request, user }: RequestState): boolean {
    if (this.detailsRole !== undefined && hasRole(user, this.detailsRole)) return true;
    return this.mode === 'off' || (this.mode === 'remote-only' && isLocal(request));
  }

  /** The status holds even when its view fails, except for a developer, who is shown why. */
  async forStatus(context: PageContext, status: number, message?: string): Promise<Reply> {
    const model = { ...placeOf(context), status, title: titleOfStatus(status), message };
    try {
      return await this.render(context, model);
    } catch (failure) {
      if (this.showsDetailsTo(context.state)) throw failure;
      await reportError(context.state, failure);
      return lastResort({ ...model, reference: context.state.reference });
    }
  }

  /** Never throws: when the error view fails too, a page that needs nothing stands in. */
  async forError(context: PageContext, error: unknown): Promise<Reply> {
    const model = errorModelOf(context, error);
    try {
      return await (model.status === 500 && this.showsDetailsTo(context.state)
        ? this.detail(context, model)
        : this.render(context, model));
    } catch (failure) {
      await reportError(context.state, failure);
      return lastResort(model);
    }
  }

  private async render(context: PageContext, model: ErrorModel): Promise<Reply> {
    if (wantsJson(context.state.request)) return problemReply(model);
    const page = new PageRender(context);
    const name = page.exists(`errors/${model.status}`) ? `errors/${model.status}` : 'error';
    const back =
      model.status === 403 || model.error instanceof SaveRefusedError
        ? await wayBack(page, model.error)
        : undefined;
    return textReply(model.status, 'text/html', await page.render(name, { ...model, back }));
  }

  private async detail(context: PageContext, model: ErrorModel): Promise<Reply> {
    const details = { message: messageOf(model.error), trace: traceOf(model.error) };
    if (wantsJson(context.state.request))
      return problemReply({ ...model, ...details }, { stack: details.trace });
    const shown = { ...model, ...details, source: excerptOf(model.error) };
    return textReply(
      500,
      'text/html',
      await new PageRender(context).render('errors/developer', shown, false),
    );
  }
}

export function errorModelOf(context: PageContext, error: unknown): ErrorModel {
  const { status, message } = statusOf(error);
  return {
    ...placeOf(context),
    status,
    title: titleOfStatus(status),
    message,
    reference: context.state.reference,
    error,
  };
}

/** As RFC 9457 describes it. */
export function problemReply({ status, title, message, reference }: ErrorModel, more?: object): Reply {
  const problem = { type: 'about:blank', title, status, detail: message, reference, ...more };
  return textReply(status, 'application/problem+json', JSON.stringify(problem));
}

function placeOf({ action }: PageContext): Pick<ErrorModel, 'controller' | 'action'> {
  return { controller: action?.controllerName, action: action?.name };
}

function lastResort({ status, title, message, reference }: ErrorModel): Reply {
  const page = html`<!doctype html>
    <html lang="en">
      <meta charset="utf-8" /><title>${title}</title>
      <main>
        <h1>${title}</h1>
        <p>${message}</p>
        <p>Reference: <code>${reference}</code></p>
      </main>
    </html>`;
  return textReply(status, 'text/html', String(page));
}
