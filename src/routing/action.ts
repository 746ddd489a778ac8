import type { Class } from '../support/types.js';
import type { AreaInfo } from './area.js';
import type { Handler } from './convention.js';

/** A routed method of a controller. */
export interface Action {
  name: string;
  /** @internal */
  handler: Handler;
  controller: Class;
  /** @internal `order-lines` */
  controllerName: string;
  /** @internal */
  area?: AreaInfo;
  /** `GET`, `POST`, ... or `ALL`. */
  method: string;
  /** @internal Express patterns, with the area's prefix but without the base path. */
  paths: string[];
}

/** As messages name it: `ProductsController.edit`. */
export function titleOf({ controller, name }: Action): string {
  return `${controller.name}.${name}`;
}
