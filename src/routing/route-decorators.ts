import { PurlinError } from '../support/errors.js';
import { Annotation } from './annotation.js';

export const routeNames = new Annotation<string>();
export const oldPaths = new Annotation<string[]>();

/** Names an action's route, for `redirectToRoute` and a view's `routeUrl`. */
export function RouteName(name: string): MethodDecorator {
  return routeNames.decorator(name);
}

/**
 * Answers an action's former URLs with 301, or with 308 when the method must be kept.
 * Route values and the query string carry over.
 *
 * @example
 * \@RedirectPermanent('/catalog/item/:id')
 */
export function RedirectPermanent(...paths: string[]): MethodDecorator {
  if (paths.length === 0 || paths.some((path) => !path.startsWith('/'))) {
    throw new PurlinError(
      '@RedirectPermanent takes whole paths from the root of the app, such as "/catalog/:id".',
    );
  }
  return oldPaths.decorator(paths);
}
