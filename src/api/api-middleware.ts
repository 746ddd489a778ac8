import { MethodNotAllowedException } from '@nestjs/common';
import cors from 'cors';
import type { NextFunction, Request, Response } from 'express';
import { isSafeMethod } from '../http/caller.js';
import { SecurityHeaders } from '../http/security-headers.js';
import type { Action } from '../routing/action.js';
import { RouteMatcher } from '../routing/route-matcher.js';
import { RouteTable } from '../routing/route-table.js';
import { Settings } from '../settings/settings.js';
import type { Services } from '../support/services.js';
import { t } from '../support/translate.js';
import { apiActions, type ApiOptions } from './api.js';
import { admitBearer } from './bearer.js';
import { openApiDocument } from './openapi-document.js';

/** Sees a request to the API before its body is read, so that even the errors of that are JSON, with CORS headers. */
export class ApiMiddleware {
  private known?: readonly Action[];
  private allowOrigin?: ReturnType<typeof cors<Request>>;
  private document?: Promise<object>;

  constructor(
    private readonly services: Services,
    private readonly title: string,
    private readonly options: ApiOptions = {},
  ) {}

  handle(request: Request, response: Response, next: NextFunction): void {
    if (this.actions.length === 0) return next();
    const matcher = this.services.get(RouteMatcher);
    const path = matcher.pathOf(request) ?? '';
    const isDocument = path === (this.options.document ?? '/openapi.json') && isSafeMethod(request);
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
      if (isDocument) this.sendDocument(response).catch(next);
      else if (action) next();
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

  private get actions(): readonly Action[] {
    return (this.known ??= this.services
      .get(RouteTable)
      .actions.filter((action) => apiActions.nearestTo(action)));
  }

  private async sendDocument(response: Response): Promise<void> {
    const { title, options } = this;
    this.document ??= openApiDocument(this.services, this.actions, {
      title,
      version: options.version ?? '1',
    });
    this.services.get(SecurityHeaders).applyTo(response);
    response.json(await this.document);
  }
}
