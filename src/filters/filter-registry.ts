import type { ModulesContainer } from '@nestjs/core';
import type { Action } from '../routing/action.js';
import type { Placed } from '../routing/annotation.js';
import { areaOf } from '../routing/area.js';
import { PurlinError } from '../support/errors.js';
import { FilterMaker } from './filter-maker.js';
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
  private readonly maker: FilterMaker;

  constructor(modules: ModulesContainer, globals: readonly GlobalFilter[] = []) {
    refuseIdleFilters(modules);
    this.maker = new FilterMaker(modules);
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
      const filter = await this.maker.make(value.filter, level === 0 ? undefined : action.controller);
      filters.push({ filter, options: value.options, level });
    }
    this.applied.set(action, filters);
  }

  appliedTo(action: Action): readonly AppliedFilter[] {
    const filters = this.applied.get(action);
    if (filters) return filters;
    throw new PurlinError('The app has not started yet. Call init() or listen() on it first.');
  }
}

/** An `@Authorize()` that guards nothing must not pass for one that does. */
function refuseIdleFilters(modules: ModulesContainer): void {
  for (const { metatype } of modules.values()) {
    if (areaOf(metatype) || !filterRegistrations.isOn(metatype)) continue;
    throw new PurlinError(
      `${metatype.name} is not an @Area(), so its filters would not run. Put them on its controllers.`,
    );
  }
}

/** @internal */
export function classOf({ filter }: FilterRegistration): FilterClass<unknown> | undefined {
  const type: unknown = typeof filter === 'function' ? filter : filter.constructor;
  return type === Object ? undefined : (type as FilterClass<unknown>);
}

function singleUseClassOf(registration: FilterRegistration): FilterClass<unknown> | undefined {
  const type = classOf(registration);
  return type?.allowMultiple ? undefined : type;
}
