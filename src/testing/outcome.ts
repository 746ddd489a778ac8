import { inspect } from 'node:util';
import { Form, type AnyForm } from '../binding/form.js';
import { ActionResult, StatusResult } from '../results/action-result.js';
import { RedirectResult, type RedirectTarget } from '../results/redirect-result.js';
import { ViewResult } from '../results/view-result.js';
import { PurlinError } from '../support/errors.js';

/** The model of each view that an action may return. */
export type ModelOf<Result> = Result extends ViewResult<infer Model> ? Model : never;

interface Known {
  status?: number;
  /** The view of an action that names none. */
  viewName?: string;
  form?: AnyForm;
  detail?: string;
}

/** What a plain call or a request came to. Only a request knows everything here. */
export class Outcome {
  constructor(
    readonly result?: ActionResult,
    private readonly known: Known = {},
  ) {}

  static of(subject: unknown): Outcome {
    if (subject instanceof ActionResult) return new Outcome(subject);
    if (subject instanceof Form) return new Outcome(undefined, { form: subject });
    const outcome = (subject as { outcome?: unknown } | undefined)?.outcome;
    if (outcome instanceof Outcome) return outcome;
    const isPromise = typeof (subject as Partial<PromiseLike<unknown>> | undefined)?.then === 'function';
    const got = isPromise ? 'a promise. Await it' : inspect(subject, { depth: 1 });
    throw new PurlinError(`Expected an action's result, a response or a form, but got ${got}.`);
  }

  get view(): ViewResult | undefined {
    return this.result instanceof ViewResult ? this.result : undefined;
  }

  get model(): unknown {
    if (this.view) return this.view.model;
    throw new PurlinError(`Expected a view with a model, but got ${this}`);
  }

  get redirect(): RedirectTarget | undefined {
    return this.result instanceof RedirectResult ? this.result.target : undefined;
  }

  get viewName(): string | undefined {
    return this.view && (this.view.options.name ?? this.known.viewName);
  }

  get form(): AnyForm | undefined {
    return this.known.form ?? (this.view?.model instanceof Form ? this.view.model : undefined);
  }

  /** A redirect has none until it answers a request. */
  get status(): number | undefined {
    if (this.known.status !== undefined) return this.known.status;
    if (this.view) return this.view.options.status ?? this.form?.status ?? 200;
    return (this.result as { status?: number } | undefined)?.status;
  }

  toString(): string {
    const errors =
      this.form?.errors.map(({ field, message }) => `\n  ${field ?? '(form)'}: ${message}`) ?? [];
    const parts = [this.describeResult(), this.status && `status ${this.status}`, this.known.detail];
    const summary = parts.filter(Boolean).join(', ');
    return errors.length > 0 ? `${summary}, with these errors:${errors.join('')}` : summary;
  }

  private describeResult(): string | undefined {
    const { result, form, viewName } = this;
    if (result instanceof ViewResult)
      return viewName ? `the ${result.kind} "${viewName}"` : `the action's own ${result.kind}`;
    if (result instanceof RedirectResult) return `a redirect to ${describeTarget(result.target)}`;
    if (result instanceof StatusResult) return result.message && `"${result.message}"`;
    return result ? `a ${result.kind} result` : form && `${form.isValid ? 'a valid' : 'an invalid'} form`;
  }
}

export function describeTarget(target: RedirectTarget): string {
  if ('url' in target) return target.url;
  const name =
    'route' in target ? `the route "${target.route}"` : `${target.controller.name}.${target.action}`;
  return Object.keys(target.values).length > 0 ? `${name} with ${inspect(target.values)}` : name;
}

/** The model of a view, with its type, from an action that might have redirected instead. */
export function modelOf<Result extends ActionResult>(result: Result): ModelOf<Result> {
  return Outcome.of(result).model as ModelOf<Result>;
}
