import { messageOf } from '../support/errors.js';

/** A view failed to compile or to render. */
export class ViewError extends Error {
  override name = 'ViewError';

  constructor(
    readonly file: string,
    /** From 1. */
    readonly line: number,
    cause: unknown,
  ) {
    super(`${messageOf(cause).replace(/^\(.*\n\s*/, '')}\n  in ${file}:${line}`, { cause });
  }

  /** Nunjucks counts lines from 1 while it compiles and from 0 while it renders, and wraps what helpers throw. */
  static from(error: unknown, file: string, stage: 'compile' | 'render'): ViewError {
    const { cause = error, lineno } = error as { cause?: unknown; lineno?: number };
    if (cause instanceof ViewError) return cause;
    return new ViewError(file, stage === 'render' ? (lineno ?? 0) + 1 : (lineno ?? 1), cause);
  }
}
