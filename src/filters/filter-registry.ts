import { ModuleRef, type ModulesContainer } from '@nestjs/core';
import type { Type } from '@nestjs/common';
import type { Action } from '../routing/action.js';
import type { Placed } from '../routing/annotation.js';
import { messageOf, PurlinError } from '../support/errors.js';
import {
  filterRegistrations,
  WithFilter,
  type Filter,
  type FilterClass,
  type FilterDecorator,
  type FilterRegistration,
} from './filter.js';

export type GlobalFilter = FilterDecorator | FilterClass | Filter;

/** A filter that is ready to run for one action. */
export interface AppliedFilter {
  filter: Filter<unknown>;
  options: unknown;
  /** Where it was registered: 0 for global, and higher nearer to the action. */
  level: number;
}

/** Works out each action's filters, and creates them, at start-up. */
export class FilterRegistry {
  private readonly globals: Placed<FilterRegistration>[];
  private readonly applied = new Map<Action, AppliedFilter[]>();
  private readonly instances = new Map<ModuleRef, Map<unknown, Filter<unknown>>>();

  constructor(
    private readonly modules: ModulesContainer,
    globals: readonly GlobalFilter[] = [],
  ) {
    this.globals = globals.map((filter) => ({
      value: ('registration' in filter ? filter : WithFilter(filter)).registration,
      level: 0,
    }));
  }

  /** In running order. */
  registeredFor(action: Action): Placed<FilterRegistration>[] {
    const sorted = [...this.globals, ...filterRegistrations.allFor(action)].sort(
      (a, b) => a.value.order - b.value.order,
    );
    return sorted.filter(({ value }, index) => {
      const type = singleUseClassOf(value);
      return !type || !sorted.slice(index + 1).some((later) => singleUseClassOf(later.value) === type);
    });
  }

  async prepare(action: Action): Promise<void> {
    const filters: AppliedFilter[] = [];
    for (const { value, level } of this.registeredFor(action)) {
      const filter =
        typeof value.filter === 'function' ? await this.create(value.filter, action) : value.filter;
      filters.push({ filter, options: value.options, level });
    }
    this.applied.set(action, filters);
  }

  appliedTo(action: Action): readonly AppliedFilter[] {
    const filters = this.applied.get(action);
    if (filters) return filters;
    throw new PurlinError('The app has not started yet. Call init() or listen() on it first.');
  }

  /** A class that some module provides is used as it is; any other is created with what the controller could inject. */
  private async create(type: FilterClass<unknown>, { controller }: Action): Promise<Filter<unknown>> {
    const modules = [...this.modules.values()];
    const provided = modules.find(({ providers }) => providers.has(type))?.providers.get(type);
    if (provided) return provided.instance as Filter<unknown>;

    const host = modules.find(({ controllers }) => controllers.has(controller));
    const moduleRef = host?.providers.get(ModuleRef)?.instance as ModuleRef;
    const created = this.instances.get(moduleRef) ?? new Map<unknown, Filter<unknown>>();
    this.instances.set(moduleRef, created);
    const filter =
      created.get(type) ??
      (await moduleRef.create(type as Type<Filter<unknown>>).catch((cause: unknown) => {
        const advice = `Give it @Injectable(), and list it in the providers of a module that has its dependencies.`;
        throw new PurlinError(`Could not create the filter ${type.name}. ${advice}\n${messageOf(cause)}`, {
          cause,
        });
      }));
    created.set(type, filter);
    return filter;
  }
}

export function classOf({ filter }: FilterRegistration): FilterClass<unknown> | undefined {
  const type: unknown = typeof filter === 'function' ? filter : filter.constructor;
  return type === Object ? undefined : (type as FilterClass<unknown>);
}

function singleUseClassOf(registration: FilterRegistration): FilterClass<unknown> | undefined {
  const type = classOf(registration);
  return type?.allowMultiple ? undefined : type;
}
