import { lineageOf, type Class } from '../support/types.js';
import type { Action } from './action.js';

/** Goes on an area, a controller or an action. */
export type ScopedDecorator = ClassDecorator & MethodDecorator;

export interface Placed<T> {
  value: T;
  /** From 1 for the area, through base controllers, to the action. Higher is nearer to the action. */
  level: number;
}

/** A kind of setting that decorators put on areas, controllers and actions, and that subclasses inherit. */
export class Annotation<T> {
  private readonly values = new WeakMap<object, Map<string | undefined, T[]>>();

  decorator(value: T): ScopedDecorator {
    return (target: object, method?: string | symbol) => {
      const type = method === undefined ? target : target.constructor;
      const members = this.values.get(type) ?? new Map<string | undefined, T[]>();
      const member = method?.toString();
      // Decorators run from the bottom up; keep them as written.
      members.set(member, [value, ...(members.get(member) ?? [])]);
      this.values.set(type, members);
    };
  }

  /** @internal All that apply to an action, from the widest to the nearest. */
  allFor({ area, controller, name }: Action): Placed<T>[] {
    const controllers = lineageOf(controller);
    const found: Placed<T>[] = [];
    let level = 0;
    const lookAt = (type: Class | undefined, member?: string): void => {
      level++;
      for (const value of (type && this.values.get(type)?.get(member)) ?? []) found.push({ value, level });
    };
    lookAt(area?.type);
    for (const type of controllers) lookAt(type);
    for (const type of controllers) lookAt(type, name);
    return found;
  }

  /** Whether the class itself has the decorator. */
  isOn(type: object): boolean {
    return this.values.get(type)?.has(undefined) ?? false;
  }

  /** @internal Whether it is anywhere in the class: on it, on a method, or in a base class. */
  isIn(type: Class): boolean {
    return lineageOf(type).some((each) => this.values.has(each));
  }

  nearestTo(action: Action): T | undefined {
    return this.allFor(action).at(-1)?.value;
  }
}
