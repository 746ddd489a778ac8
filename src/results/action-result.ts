/** What an action returns: a description of the answer, which the pipeline carries out and a test can read. */
export abstract class ActionResult {
  abstract readonly kind: string;
}

export class JsonResult<T = unknown> extends ActionResult {
  readonly kind = 'json';

  /** @internal */
  constructor(
    readonly value: T,
    readonly status: number,
  ) {
    super();
  }
}

export class ContentResult extends ActionResult {
  readonly kind = 'content';

  /** @internal */
  constructor(
    readonly text: string,
    readonly type: string,
    readonly status: number,
  ) {
    super();
  }
}

export class StatusResult extends ActionResult {
  readonly kind = 'status';

  /** @internal */
  constructor(
    readonly status: number,
    readonly message?: string,
  ) {
    super();
  }
}

/** What filters see when an action returns anything else. Nest sends the value in its own way. */
export class ValueResult extends ActionResult {
  readonly kind = 'value';

  constructor(readonly value: unknown) {
    super();
  }
}

/** JSON. `@Password()` properties and those with class-transformer's `@Exclude()` are left out. */
export function json<T>(value: T, { status = 200 }: { status?: number } = {}): JsonResult<T> {
  return new JsonResult(value, status);
}

/** Text, as `text/plain` unless `type` says otherwise. */
export function content(text: string, options: { type?: string; status?: number } = {}): ContentResult {
  return new ContentResult(text, options.type ?? 'text/plain', options.status ?? 200);
}

/** A bare status. From 400 up, the error page of that status, showing `message`. */
export function status(code: number, message?: string): StatusResult {
  return new StatusResult(code, message);
}

export function notFound(message?: string): StatusResult {
  return new StatusResult(404, message);
}
