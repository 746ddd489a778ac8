import { MethodNotAllowedException } from '@nestjs/common';
import cors from 'cors';
import type { Express, NextFunction, Request, Response } from 'express';
import { RequestState } from '../context/request-state.js';
import { isSafeMethod } from '../http/caller.js';
import { SecurityHeaders } from '../http/security-headers.js';
import { declared } from '../model/access.js';
import type { Action } from '../routing/action.js';
import { RouteMatcher } from '../routing/route-matcher.js';
import { RouteTable } from '../routing/route-table.js';
import { Settings } from '../settings/settings.js';
import { currentRequest } from '../support/current-request.js';
import type { Services } from '../support/services.js';
import { t } from '../support/translate.js';
import { apiActions, type ApiOptions } from './api.js';
import { admitBearer } from './bearer.js';
import { openApiDocument } from './openapi-document.js';
import { isAboutGuarded, ownDocument, type WholeDocument } from './own-document.js';

/** Sees a request to the API before its body is read, so that even the errors of that are JSON, with CORS headers. */
export class ApiMiddleware {
  private known?: readonly Action[];
  private knownAsPersonal?: boolean;
  private allowOrigin?: ReturnType<typeof cors<Request>>;
  private document?: Promise<WholeDocument>;

  constructor(
    private readonly services: Services,
    private readonly title: string,
    private readonly options: ApiOptions = {},
  ) {}

  handle(request: Request, response: Response, next: NextFunction): void {
    if (this.actions.length === 0) return next();
    const matcher = this.services.get(RouteMatcher);
    const path = matcher.pathOf(request) ?? '';
    const isDocument = this.isForDocument(request);
    const here = this.actions.filter(({ paths }) => paths.some((pattern) => matcher.matches(pattern, path)));
    const action = here.length > 0 ? matcher.actionFor(request) : undefined;
    if (!isDocument && (here.length === 0 || (action && !here.includes(action)))) return next();

    request.headers.accept = 'application/json';
    admitBearer(request);
    this.allowOrigin ??= cors<Request>({
      origin: [...this.services.get(Settings).corsOrigins],
      exposedHeaders: ['ETag', 'Location'],
      maxAge: 600,
    });
    this.allowOrigin(request, response, () => {
      if (isDocument && !this.isPersonal) this.sendDocument(request, response).catch(next);
      else if (isDocument || action) next();
      else {
        response.set('Allow', [...new Set(here.map(({ method }) => method))].join(', '));
        next(
          new MethodNotAllowedException(
            t('This address does not take {method}.', { method: request.method }),
          ),
        );
      }
    });
  }

  /** A document that depends on the user waits for the app's middleware, which may be what tells who that is. */
  addDocument(server: Express): void {
    if (!this.isPersonal) return;
    server.use((request: Request, response: Response, next: NextFunction) =>
      this.isForDocument(request) ? void this.sendDocument(request, response).catch(next) : next(),
    );
  }

  private isForDocument(request: Request): boolean {
    const path = this.services.get(RouteMatcher).pathOf(request);
    return path === (this.options.document ?? '/openapi.json') && isSafeMethod(request);
  }

  private get isPersonal(): boolean {
    return (this.knownAsPersonal ??=
      declared.count > 0 &&
      this.actions.some((action) => isAboutGuarded(this.services.get(RouteTable), action)));
  }

  private get actions(): readonly Action[] {
    return (this.known ??= this.services
      .get(RouteTable)
      .actions.filter((action) => apiActions.nearestTo(action)));
  }

  private async sendDocument(request: Request, response: Response): Promise<void> {
    const { title, options } = this;
    this.document ??= openApiDocument(this.services, this.actions, {
      title,
      version: options.version ?? '1',
    });
    this.services.get(SecurityHeaders).applyTo(response);
    const whole = await this.document;
    if (!this.isPersonal) return void response.json(whole.document);
    const state = RequestState.of(request, this.services);
    await state.identify();
    response.set('Cache-Control', 'private, no-store');
    response.json(await currentRequest.run(state, () => ownDocument(state, this.actions, whole)));
  }
}
