import { Injectable, type CallHandler, type ExecutionContext, type NestInterceptor } from '@nestjs/common';
import { SSE_METADATA } from '@nestjs/common/constants.js';
import type { Request } from 'express';
import { defer, isObservable, lastValueFrom, mergeMap, of, tap, type Observable } from 'rxjs';
import { handOverArguments } from '../binding/parameters.js';
import { ActionContext } from '../context/action-context.js';
import { RequestState } from '../context/request-state.js';
import { reportError } from '../errors/error-log.js';
import { SecurityHeaders } from '../http/security-headers.js';
import { ActionResult, ValueResult } from '../results/action-result.js';
import { sessionBehaviors, SessionStateBehavior } from '../session/session-state.js';
import { currentRequest } from '../support/current-request.js';
import { Services } from '../support/services.js';
import type { ActionPipeline, Invoke } from './action-pipeline.js';
import { Pipelines } from './pipelines.js';
import { isNestsOwn, mayBeForged } from './plain-actions.js';
import { keepPrivate, prepareResponse } from './send-reply.js';
import { settleSubmission } from './submissions.js';

interface Plan {
  isPlain: boolean;
  isEventStream: boolean;
  session: SessionStateBehavior;
}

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
  private readonly plans = new Map<ActionPipeline, Plan>();

  constructor(
    private readonly pipelines: Pipelines,
    private readonly services: Services,
  ) {}

  intercept(host: ExecutionContext, next: CallHandler): Observable<unknown> {
    const pipeline = host.getType() === 'http' && this.pipelines.find(host.getClass(), host.getHandler());
    if (!pipeline) return next.handle();
    const request = host.switchToHttp().getRequest<Request>();
    const plan = this.planFor(pipeline);
    const resultOr = (value: unknown): unknown =>
      value instanceof ActionResult ? value : (returned.get(request) ?? value);

    if (plan.isPlain && !pipeline.hasStages && !mayBeForged(request)) {
      const finish = (value: unknown): Observable<unknown> =>
        value instanceof ActionResult ? this.answer(pipeline, request, async () => value) : of(value);
      return next.handle().pipe(mergeMap((value) => finish(resultOr(value))));
    }
    return this.answer(pipeline, request, async () =>
      plan.isEventStream
        ? next.handle()
        : resultOr(await lastValueFrom(next.handle(), { defaultValue: undefined })),
    );
  }

  private answer(pipeline: ActionPipeline, request: Request, invoke: Invoke): Observable<unknown> {
    const state = RequestState.of(request, this.services);
    return defer(() => currentRequest.run(state, () => this.serve(pipeline, state, invoke))).pipe(
      mergeMap((body) => (isObservable(body) ? body : of(body))),
    );
  }

  /** The session is saved before the response leaves, so the next request sees it. */
  private async serve(pipeline: ActionPipeline, state: RequestState, invoke: Invoke): Promise<unknown> {
    const { request, response, session, tempData } = state;
    const plan = this.planFor(pipeline);
    const context = new ActionContext(state, pipeline.action, { ...request.params });
    session.behavior = plan.session;
    handOverArguments(context);
    if (!plan.isPlain) this.services.get(SecurityHeaders).applyTo(response);
    try {
      await state.identify();
      await tempData.load(session.isEnabled);
      const outcome = await pipeline.run(context, invoke);
      const isValue = outcome instanceof ValueResult;
      // An error page that a filter chose is still a failure, and half of a change is worse than none.
      if (isValue || outcome.status < 500) await session.save();
      await tempData.save(session.isEnabled);
      if (!isValue) return prepareResponse(state, outcome);
      if (!plan.isPlain && !response.headersSent) keepPrivate(state);
      return outcome.value;
    } catch (error) {
      await reportError(state, error);
      await tempData.save(session.isEnabled).catch((failure: unknown) => reportError(state, failure));
      throw error;
    } finally {
      session.release();
      await settleSubmission(state).catch((failure: unknown) => reportError(state, failure));
    }
  }

  private planFor(pipeline: ActionPipeline): Plan {
    let plan = this.plans.get(pipeline);
    if (!plan) {
      const { action } = pipeline;
      const isEventStream = Reflect.hasMetadata(SSE_METADATA, action.handler);
      const session = sessionBehaviors.nearestTo(action) ?? SessionStateBehavior.Default;
      this.plans.set(pipeline, (plan = { isPlain: isNestsOwn(action), isEventStream, session }));
    }
    return plan;
  }
}
