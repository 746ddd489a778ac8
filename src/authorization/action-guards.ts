import { HttpException, Injectable } from '@nestjs/common';
import type { RouteContext } from '../context/route-context.js';
import { classOf, FilterRegistry, type AppliedFilter } from '../filters/filter-registry.js';
import type { Action } from '../routing/action.js';
import { Annotation, type ScopedDecorator } from '../routing/annotation.js';
import { isThenable, type Awaitable, type Class } from '../support/types.js';
import { AuthorizeFilter, type AuthorizeOptions } from './authorize.js';

const anonymous = new Annotation<true>();

/** Lifts each `@Authorize` at its own level or a wider one. One nearer to the action still applies. */
export function AllowAnonymous(): ScopedDecorator {
  return anonymous.decorator(true);
}

/** Knows which `@Authorize` filters guard an action, for the pipeline, for links and for `purlin routes`. */
@Injectable()
export class ActionGuards {
  private readonly guards = new Map<Action, AppliedFilter[]>();

  constructor(private readonly registry: FilterRegistry) {}

  /** An action's filters, less those that `@AllowAnonymous()` lifts. */
  filtersOf(action: Action): AppliedFilter[] {
    const lifted = liftedUpTo(action);
    return this.registry
      .appliedTo(action)
      .filter(({ filter, level }) => level > lifted || !(filter instanceof AuthorizeFilter));
  }

  /** What the action demands of a user; nothing when it is public. */
  demandsOf(action: Action): AuthorizeOptions[] {
    const lifted = liftedUpTo(action);
    return this.registry
      .registeredFor(action)
      .filter(({ value, level }) => level > lifted && isAuthorizeClass(classOf(value)))
      .map(({ value }) => value.options ?? {});
  }

  isPublic(action: Action): boolean {
    return this.guardsOf(action).length === 0;
  }

  /** Whether roles and names alone decide, so that one answer holds for every record. */
  dependsOnUserAlone(action: Action): boolean {
    return this.guardsOf(action).every(
      ({ filter, options }) =>
        filter.constructor === AuthorizeFilter && !(options as AuthorizeOptions | undefined)?.policy,
    );
  }

  /** Answers at once unless a policy is async, so that a page full of links need not wait. */
  allows(context: RouteContext, guards = this.guardsOf(context.action)): Awaitable<boolean> {
    const [guard, ...rest] = guards;
    if (!guard) return true;
    const next = (passed: boolean): Awaitable<boolean> => Boolean(passed) && this.allows(context, rest);
    try {
      const passed = (guard.filter as AuthorizeFilter).isAuthorized(
        context,
        guard.options as AuthorizeOptions,
      );
      return isThenable(passed) ? passed.then(next, refusedBy) : next(passed);
    } catch (error) {
      return refusedBy(error);
    }
  }

  private guardsOf(action: Action): AppliedFilter[] {
    let guards = this.guards.get(action);
    if (!guards)
      this.guards.set(
        action,
        (guards = this.filtersOf(action).filter(({ filter }) => filter instanceof AuthorizeFilter)),
      );
    return guards;
  }
}

export function isAuthorizeClass(type: Class<unknown> | undefined): boolean {
  return type === AuthorizeFilter || type?.prototype instanceof AuthorizeFilter;
}

function liftedUpTo(action: Action): number {
  return anonymous.allFor(action).at(-1)?.level ?? -1;
}

/** A policy's 404 for the record behind a link is no reason to fail the page that has the link. */
function refusedBy(error: unknown): false {
  if (error instanceof HttpException && error.getStatus() < 500) return false;
  throw error;
}
