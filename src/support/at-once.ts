/** The result of an app's function that cannot be waited for. It throws if that function is async by mistake. */
export function atOnce<T>(result: T): T {
  if (!(result instanceof Promise)) return result;
  // Nobody waits for it, so its failure must not become an unhandled rejection.
  result.catch(() => undefined);
  throw new Error('It is async, but must answer at once.');
}
