import { messageOf } from '../support/errors.js';

interface NunjucksError {
  cause?: unknown;
  lineno?: number;
}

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

  /** Nunjucks counts lines from 1 while it compiles, and names none for a tag that is open at the end. */
  static inSource(error: unknown, file: string, source: string): ViewError {
    const { cause = error, lineno = source.split('\n').length } = error as NunjucksError;
    return new ViewError(file, lineno, cause);
  }

  /** Nunjucks counts lines from 0 while it renders, and wraps what helpers throw. */
  static inRender(error: unknown, file: string): ViewError {
    const { cause = error, lineno } = error as NunjucksError;
    return cause instanceof ViewError ? cause : new ViewError(file, (lineno ?? 0) + 1, cause);
  }
}
