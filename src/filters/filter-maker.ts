import type { Type } from '@nestjs/common';
import { ModuleRef, type ModulesContainer } from '@nestjs/core';
import { messageOf, PurlinError } from '../support/errors.js';
import type { Class } from '../support/types.js';
import { HOOKS, type Filter, type FilterRegistration } from './filter.js';

/** Turns what was registered into a filter, with its dependencies. */
export class FilterMaker {
  private readonly made = new Map<Class | undefined, Map<unknown, Filter<unknown>>>();

  constructor(private readonly modules: ModulesContainer) {}

  /** Without a controller, the filter is global, and one instance serves the app. */
  async make(given: FilterRegistration['filter'], controller?: Class): Promise<Filter<unknown>> {
    const filter = typeof given === 'function' ? await this.instanceOf(given as Type, controller) : given;
    if (HOOKS.some((hook) => filter[hook])) return filter;
    throw new PurlinError(`The filter ${filter.constructor.name} has none of the hooks ${HOOKS.join(', ')}.`);
  }

  /** A class that some module provides is used as it is. Any other is created once for the controller's module. */
  private async instanceOf(type: Type, controller?: Class): Promise<Filter<unknown>> {
    const modules = [...this.modules.values()];
    const provided = modules.find(({ providers }) => providers.has(type))?.providers.get(type);
    if (provided) return provided.instance as Filter<unknown>;

    const host = controller && modules.find(({ controllers }) => controllers.has(controller));
    const made = this.made.get(host?.metatype) ?? new Map<unknown, Filter<unknown>>();
    this.made.set(host?.metatype, made);
    const injectors = [host ?? [], modules]
      .flat()
      .map(({ providers }) => providers.get(ModuleRef)?.instance as ModuleRef);
    const filter = made.get(type) ?? (await create(type, injectors));
    made.set(type, filter);
    return filter;
  }
}

/** In the first module that has all its dependencies. */
async function create(type: Type, injectors: ModuleRef[]): Promise<Filter<unknown>> {
  if (type.length > 0 && !Reflect.hasMetadata('design:paramtypes', type))
    throw new PurlinError(`The filter ${type.name} has dependencies, so it needs @Injectable().`);
  let cause: unknown;
  for (const injector of injectors) {
    try {
      return await injector.create(type);
    } catch (error) {
      cause ??= error;
    }
  }
  throw new PurlinError(`Could not create the filter ${type.name}. ${messageOf(cause)}`, { cause });
}
