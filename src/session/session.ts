import { PurlinError } from '../support/errors.js';
import { checkLimit } from '../support/limits.js';

/** What the app keeps about one browser between requests. Values are stored as JSON, and `get` gives a copy. */
export class Session {
  /** @internal The new JSON of each changed key, or undefined where it was deleted. */
  readonly changes = new Map<string, string | undefined>();

  /** @internal */
  constructor(
    /** @internal */
    readonly values = new Map<string, string>(),
    private readonly readOnly = false,
  ) {}

  get<T = unknown>(key: string): T | undefined {
    const json = this.values.get(key);
    return json === undefined ? undefined : (JSON.parse(json) as T);
  }

  set(key: string, value: unknown): void {
    if (this.readOnly) {
      throw new PurlinError(
        `Cannot change "${key}": the session is read-only here. Give the action @SessionState(SessionStateBehavior.Default) or Required.`,
      );
    }
    const json = JSON.stringify(value) as string | undefined;
    if (json === this.values.get(key)) return;
    if (json === undefined) this.values.delete(key);
    else {
      const entries = [...new Map(this.values).set(key, json)].flat();
      checkLimit(
        'sessionBytes',
        entries.reduce((bytes, text) => bytes + Buffer.byteLength(text), 0),
      );
      this.values.set(key, json);
    }
    this.changes.set(key, json);
  }

  delete(key: string): void {
    this.set(key, undefined);
  }
}
