import type {} from 'expect';
import type { Form } from '../binding/form.js';
import { fieldPostedAs } from '../factories/posted-values.js';
import { ModelMetadata } from '../model/model-metadata.js';
import type { ViewResult } from '../results/view-result.js';
import type { RouteValues } from '../routing/urls.js';
import type { Class, PostedName } from '../support/types.js';
import { describeTarget, Outcome } from './outcome.js';
import { routeValuesOf, type ActionOf, type TargetOf } from './typed-routes.js';

type FieldsOfForm<Model> = Model extends Form<infer T> ? PostedName<T> : never;
type KnownFields<Subject> = Subject extends ViewResult<infer Model> | { readonly model: infer Model }
  ? FieldsOfForm<Model>
  : FieldsOfForm<Subject>;
type FieldOf<Subject> = [KnownFields<Subject>] extends [never] ? string : KnownFields<Subject>;

/** Each takes what an action returned, or a client's response. */
export interface PurlinMatchers<R, Subject> {
  /** With no name, any view. */
  toRenderView(name?: string): R;
  /** Only the route values that are given are compared. A record stands for its key. */
  toRedirectToAction<C extends object, A extends ActionOf<C>>(
    controller: Class<C>,
    action: A,
    values?: Partial<NoInfer<TargetOf<C[A]>>>,
  ): R;
  toHaveStatus(status: number): R;
  toBeNotFound(): R;
  /** A redirect to the sign-in page, or the 401 that a JSON caller gets. */
  toRequireSignIn(): R;
  /** Takes a form too. A text need only be part of the message. */
  toHaveFieldError(field: FieldOf<Awaited<Subject>>, message?: string | RegExp): R;
  /** An error about the form as a whole, such as a stale edit or a blocked delete. */
  toHaveFormError(message?: string | RegExp): R;
}

/* eslint-disable @typescript-eslint/no-namespace, @typescript-eslint/no-empty-object-type */
declare global {
  namespace jest {
    interface Matchers<R, T> extends PurlinMatchers<R, T> {}
  }
}

declare module 'expect' {
  interface Matchers<R, T> extends PurlinMatchers<R, T> {}
}
/* eslint-enable */

interface Verdict {
  pass: boolean;
  message(): string;
}

/** Importing 'purlin/testing' adds these to the global `expect`. Without globals: `expect.extend(matchers)`. */
export const matchers = {
  toRenderView(subject: unknown, name?: string): Verdict {
    const outcome = Outcome.of(subject);
    const pass = name === undefined ? outcome.view !== undefined : outcome.viewName === name;
    const unnamed = name !== undefined && outcome.view && !outcome.viewName;
    const advice = unnamed ? '\nA plain call cannot tell its name, so write toRenderView() with none.' : '';
    return verdict(pass, name === undefined ? 'a view' : `the view "${name}"`, outcome, advice);
  },

  toRedirectToAction(subject: unknown, controller: Class, action: string, given: object = {}): Verdict {
    const outcome = Outcome.of(subject);
    const values = routeValuesOf(given);
    const target = outcome.redirect;
    const isAction =
      target && 'action' in target && target.controller === controller && target.action === action;
    const pass = Boolean(isAction && includes(target.values, values));
    return verdict(pass, `a redirect to ${describeTarget({ controller, action, values })}`, outcome);
  },

  toHaveStatus(subject: unknown, status: number): Verdict {
    const outcome = Outcome.of(subject);
    return verdict(outcome.status === status, `status ${status}`, outcome);
  },

  toBeNotFound(subject: unknown): Verdict {
    return matchers.toHaveStatus(subject, 404);
  },

  toRequireSignIn(subject: unknown): Verdict {
    const outcome = Outcome.of(subject);
    const target = outcome.redirect;
    const isToSignIn = target !== undefined && 'url' in target && /[?&]returnUrl=/.test(target.url);
    return verdict(isToSignIn || outcome.status === 401, 'a demand to sign in', outcome);
  },

  toHaveFieldError(subject: unknown, field: string, message?: string | RegExp): Verdict {
    const outcome = Outcome.of(subject);
    // Under `.not`, a misspelt name would otherwise pass.
    const model = outcome.form && ModelMetadata.of(outcome.form.type);
    if (model && !fieldPostedAs(model, field)) model.field(field);
    return errorVerdict(outcome, field, message);
  },

  toHaveFormError(subject: unknown, message?: string | RegExp): Verdict {
    return errorVerdict(Outcome.of(subject), undefined, message);
  },
};

function errorVerdict(outcome: Outcome, field: string | undefined, text: string | RegExp = ''): Verdict {
  const says = (message: string): boolean =>
    typeof text === 'string' ? message.includes(text) : message.search(text) >= 0;
  const pass = outcome.form?.errors.some((error) => error.field === field && says(error.message)) ?? false;
  const saying = text && ` saying ${typeof text === 'string' ? `"${text}"` : text}`;
  return verdict(pass, `an error on ${field ? `"${field}"` : 'the form as a whole'}${saying}`, outcome);
}

function includes(actual: RouteValues, expected: RouteValues): boolean {
  return Object.entries(expected).every(([name, value]) => String(actual[name]) === String(value));
}

function verdict(pass: boolean, expected: string, outcome: Outcome, advice = ''): Verdict {
  return { pass, message: () => `Expected: ${pass ? 'not ' : ''}${expected}\nReceived: ${outcome}${advice}` };
}
