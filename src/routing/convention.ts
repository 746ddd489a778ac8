import { PATH_METADATA } from '@nestjs/common/constants.js';
import { MetadataScanner } from '@nestjs/core';
import { kebabCase } from 'change-case';
import type { Class } from '../support/types.js';

export type Handler = (...args: unknown[]) => unknown;

/** `OrderLinesController` is `order-lines`, in URLs, in links and as the folder of its views. */
export function controllerNameOf(controller: Class): string {
  return kebabCase(controller.name.replace(/(?<=.)Controller$/, ''));
}

/** The methods that have `@Get()`, `@Post()` or the like, inherited ones included. */
export function handlersOf(controller: Class): [name: string, handler: Handler][] {
  const prototype = controller.prototype as Record<string, Handler>;
  return new MetadataScanner()
    .getAllMethodNames(prototype)
    .map((name): [string, Handler] => [name, prototype[name]])
    .filter(([, handler]) => Reflect.hasMetadata(PATH_METADATA, handler));
}

/** Only decorated methods become routes: at run time, nothing tells a private method from a public one. */
export function applyConvention(controller: Class): void {
  if (Reflect.getMetadata(PATH_METADATA, controller) !== '/') return;
  Reflect.defineMetadata(PATH_METADATA, controllerNameOf(controller), controller);
  for (const [name, handler] of handlersOf(controller)) {
    if (Reflect.getMetadata(PATH_METADATA, handler) !== '/') continue;
    const path = `${kebabCase(name)}{/:id}`;
    Reflect.defineMetadata(
      PATH_METADATA,
      name === 'index' ? ['/', path] : path,
      ownHandler(controller, name, handler),
    );
  }
}

/** An inherited method is shared with controllers that may be routed otherwise, so its route goes on a stand-in. */
function ownHandler({ prototype }: Class, name: string, handler: Handler): Handler {
  if (Object.hasOwn(prototype, name)) return handler;
  const standIn = function (this: unknown, ...args: unknown[]): unknown {
    return handler.apply(this, args);
  };
  for (const key of Reflect.getMetadataKeys(handler))
    Reflect.defineMetadata(key, Reflect.getMetadata(key, handler), standIn);
  Object.defineProperty(standIn, 'name', { value: name });
  Object.defineProperty(prototype, name, { value: standIn, writable: true, configurable: true });
  return standIn;
}
