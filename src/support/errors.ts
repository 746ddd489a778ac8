/** A mistake in an app's code, settings or commands. Its message names the cause and the fix. */
export class PurlinError extends Error {
  override name = 'PurlinError';
}

/** An error and the errors that it wraps, outermost first. */
export function causesOf(error: unknown): unknown[] {
  const chain = [error];
  let link = error;
  while (link instanceof Error && link.cause !== undefined && !chain.includes(link.cause)) {
    chain.push((link = link.cause));
  }
  return chain;
}

export function messageOf(error: unknown): string {
  return (error as Partial<Error> | null | undefined)?.message ?? String(error);
}

/** A library's message, and on a line of its own what to do about it, where that is known. */
export function withAdvice(message: string, advice: string | undefined): string {
  return advice ? `${message}\n${advice}` : message;
}
