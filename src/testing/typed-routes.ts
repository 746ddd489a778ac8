import type { SignIn } from '../accounts/sign-in.js';
import type { EditForm, Form } from '../binding/form.js';
import type { User } from '../context/user.js';
import type { GridQuery } from '../records/page.js';
import type { PostedFile } from '../http/uploads.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import type { RouteValues } from '../routing/urls.js';
import type { Session } from '../session/session.js';
import type { TempData } from '../session/temp-data.js';
import type { FieldPath } from '../support/types.js';
import type { ModelOf } from './outcome.js';

// The compiler cannot see decorators, so all of this is read from an action's signature.

type Method = (...args: never[]) => unknown;
type Scalar = string | number | boolean | Date;

export type ActionOf<C> = Extract<{ [K in keyof C]: C[K] extends Method ? K : never }[keyof C], string>;

export type ViewModelOf<Action> = Action extends (...args: never[]) => infer Result
  ? ModelOf<Awaited<Result>>
  : never;

type ParameterOf<Action> = Action extends (...args: infer List) => unknown
  ? NonNullable<List[number]>
  : never;

/** The model of the form that an action binds. */
export type BoundBy<Action> = FormModel<ParameterOf<Action>>;
export type FormModel<P> = P extends Form<infer T> ? T : never;

type IsGrid<P> = keyof GridQuery<object> extends keyof P ? true : false;

/** A model of accounts has more than a `User`, or is not one. */
type IsUser<P> = [P, User] extends [User, P] ? true : false;

/** What an action is handed with no value in its URL. The shapes are those of any `Form` and any `CsvImport`. */
type Supplied =
  | PostedFile
  | Session
  | SignIn
  | TempData
  | { isValid: boolean; addError: Method }
  | { page: Method; run: Method };

type RecordIn<P> =
  P extends EditForm<infer T>
    ? T
    : P extends Scalar | Supplied
      ? never
      : true extends IsGrid<P> | IsUser<P>
        ? never
        : P;

type GridValues<P> =
  P extends GridQuery<infer T>
    ? IsGrid<P> extends true
      ? Pick<GridQuery<T>, 'page' | 'size' | 'sort' | 'dir' | 'q'> & {
          [K in FieldPath<T> as `filter.${K}${'' | '.from' | '.to'}`]?: Scalar;
        } & { row?: number }
      : never
    : never;

type When<Found, Then> = [Found] extends [never] ? unknown : Then;

type Values<P> = When<GridValues<P>, GridValues<P>> &
  When<RecordIn<P>, { id: RecordKey }> &
  // The names of `@FromRoute` and `@FromQuery` values are in their decorators.
  When<Extract<P, Scalar>, Record<string, Scalar | undefined>>;

/** The route and query values that an action takes, or the record that it loads. */
export type TargetOf<Action, P = ParameterOf<Action>> =
  unknown extends Values<P> ? Record<string, never> : Values<P> | RecordIn<P>;

/** Optional, unless the action loads a record. */
export type TargetArgument<Action> = [RecordIn<ParameterOf<Action>>] extends [never]
  ? [values?: TargetOf<Action>]
  : [values: TargetOf<Action>];

/** As in a view's `link`, a record stands for its key. */
export function routeValuesOf(target: object = {}): RouteValues {
  const isRecord =
    typeof target.constructor === 'function' && Object.getPrototypeOf(target.constructor.prototype);
  return isRecord ? { id: ModelMetadata.ofRecord(target).keyOf(target) } : (target as RouteValues);
}
