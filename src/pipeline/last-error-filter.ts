import {
  Catch,
  Injectable,
  NotFoundException,
  type ArgumentsHost,
  type ExceptionFilter,
} from '@nestjs/common';
import { BaseExceptionFilter, HttpAdapterHost } from '@nestjs/core';
import type { Request } from 'express';
import { RequestState } from '../context/request-state.js';
import { reportError } from '../errors/error-log.js';
import { ErrorPages } from '../errors/error-pages.js';
import { RouteMatcher } from '../routing/route-matcher.js';
import { RouteTable } from '../routing/route-table.js';
import { currentRequest } from '../support/current-request.js';
import { Services } from '../support/services.js';
import { t } from '../support/translate.js';
import { isNestsOwn } from './plain-actions.js';
import { prepareResponse } from './send-reply.js';

/** Answers each error that nothing else took, Nest's own exception filters included: the global `HandleError`. */
@Catch()
@Injectable()
export class LastErrorFilter implements ExceptionFilter {
  constructor(
    private readonly services: Services,
    private readonly matcher: RouteMatcher,
    private readonly adapterHost: HttpAdapterHost,
  ) {}

  async catch(error: unknown, host: ArgumentsHost): Promise<void> {
    if (host.getType() !== 'http') throw error;
    const state = RequestState.of(host.switchToHttp().getRequest<Request>(), this.services);
    const { request, response } = state;
    const action = this.matcher.actionFor(request);
    await reportError(state, error);
    const isUnknownUrl = !action && error instanceof NotFoundException && error.message.startsWith('Cannot ');
    // A route that Purlin cannot place, such as one with a version in its path, is Nest's too.
    const isUnplaced = isUnknownUrl ? this.isAmongNestsOwn(request) : request.route;
    const isForNest = (action ? isNestsOwn(action) : isUnplaced) && !state.result;
    if (isForNest || response.headersSent)
      return new BaseExceptionFilter(this.adapterHost.httpAdapter).catch(error, host);

    await currentRequest.run(state, async () => {
      const report = (failure: unknown): Promise<void> => reportError(state, failure);
      await state.identify().catch(report);
      const shown = isUnknownUrl ? new NotFoundException(t('There is nothing at this address.')) : error;
      const context = {
        state,
        action,
        area: action?.area ?? this.matcher.areaFor(request),
        routeValues: { ...request.params },
        viewData: {},
      };
      const reply = await this.services.get(ErrorPages).forError(context, shown);
      await state.tempData.save(state.session.isEnabled).catch(report);
      state.session.release();
      state.result = undefined;
      response.send(prepareResponse(state, reply).body);
    });
  }

  /** Whether an unknown URL starts as only Nest's own routes do, such as with /api. */
  private isAmongNestsOwn(request: Request): boolean {
    const startOf = (path = ''): string => path.split('/')[1]?.toLowerCase();
    const start = startOf(this.matcher.pathOf(request));
    const { actions } = this.services.get(RouteTable);
    const neighbours = actions.filter(({ paths }) => paths.some((path) => startOf(path) === start));
    return neighbours.length > 0 && neighbours.every(isNestsOwn);
  }
}
