import { Injectable, type CallHandler, type ExecutionContext, type NestInterceptor } from '@nestjs/common';
import { SSE_METADATA } from '@nestjs/common/constants.js';
import type { Request } from 'express';
import {
  catchError,
  defer,
  isObservable,
  lastValueFrom,
  mergeMap,
  of,
  tap,
  throwError,
  type Observable,
} from 'rxjs';
import { handOverArguments } from '../context/parameters.js';
import { RequestState } from '../context/request-state.js';
import { SecurityHeaders } from '../http/security-headers.js';
import { ActionResult, ValueResult } from '../results/action-result.js';
import { Services } from '../support/services.js';
import type { ActionPipeline, Invoke } from './action-pipeline.js';
import { Pipelines } from './pipelines.js';
import { mayBeForged } from './plain-actions.js';
import { serve } from './serve.js';

const returned = new WeakMap<object, ActionResult>();

/** Goes innermost, to keep a result from interceptors that reshape what actions return, such as a serializer. */
export const resultKeeper: NestInterceptor = {
  intercept: (host, next) =>
    next.handle().pipe(
      tap((value) => {
        if (value instanceof ActionResult) returned.set(host.switchToHttp().getRequest(), value);
      }),
    ),
};

/** Runs an action's pipeline around Nest's own handling of it: after its guards, outside its interceptors and pipes. */
@Injectable()
export class PipelineInterceptor implements NestInterceptor {
  /** Set where gateways are guarded. An interceptor of their own would cost every action its direct route. */
  errorForSocket?: (error: unknown) => unknown;

  constructor(
    private readonly pipelines: Pipelines,
    private readonly services: Services,
  ) {}

  intercept(host: ExecutionContext, next: CallHandler): Observable<unknown> {
    const { errorForSocket } = this;
    if (errorForSocket && host.getType() === 'ws')
      return next.handle().pipe(catchError((error) => throwError(() => errorForSocket(error))));
    const pipeline = host.getType() === 'http' && this.pipelines.find(host.getClass(), host.getHandler());
    if (!pipeline) return next.handle();
    const request = host.switchToHttp().getRequest<Request>();
    const resultOr = (value: unknown): unknown =>
      value instanceof ActionResult ? value : (returned.get(request) ?? value);

    if (pipeline.isPlain && !pipeline.hasStages && !mayBeForged(request)) {
      const finish = (value: unknown): Observable<unknown> =>
        value instanceof ActionResult ? this.answer(pipeline, request, async () => value) : of(value);
      return next.handle().pipe(mergeMap((value) => finish(resultOr(value))));
    }
    return this.answer(pipeline, request, async (context) => {
      handOverArguments(context);
      if (Reflect.hasMetadata(SSE_METADATA, pipeline.action.handler)) return next.handle();
      return resultOr(await lastValueFrom(next.handle(), { defaultValue: undefined }));
    });
  }

  private answer(pipeline: ActionPipeline, request: Request, invoke: Invoke): Observable<unknown> {
    const state = RequestState.of(request, this.services);
    // Ahead of the action, which may send the response itself.
    if (!pipeline.isPlain) this.services.get(SecurityHeaders).applyTo(state.response);
    return defer(() => serve(pipeline, state, invoke)).pipe(
      mergeMap((outcome) => {
        const body = outcome instanceof ValueResult ? outcome.value : outcome.body;
        return isObservable(body) ? body : of(body);
      }),
    );
  }
}
