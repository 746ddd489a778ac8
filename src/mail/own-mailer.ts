import type { ModulesContainer } from '@nestjs/core';
import { Mailer, type Mail } from './mailer.js';

/** Nest would call each of these twice. */
const HOOK = /^(then|on(Module|Application)\w+|beforeApplicationShutdown)$/;

const purlins = new WeakSet<object>();

/** The `Mailer` that one of the app's modules, or a test, provides. */
export function ownMailerIn(modules: ModulesContainer): Mailer | undefined {
  return providersIn(modules)
    .map(({ instance }) => instance as Mailer | undefined)
    .findLast((mailer) => mailer && !purlins.has(mailer));
}

/**
 * What Purlin provides as `Mailer`. Where the app has its own, Nest may inject either, so this one then stands for it.
 * It cannot be that one itself, which may not have been made yet.
 */
export function mailerFor(modules: ModulesContainer, enqueue: (mail: Mail) => Promise<void>): Mailer {
  const own = (): object => ownMailerIn(modules) ?? {};
  const queued: Mailer = Object.assign(Object.create(Mailer.prototype) as object, { send: enqueue });
  const standIn = new Proxy({} as Mailer, {
    get(_, name) {
      const value: unknown = HOOK.test(String(name)) ? undefined : Reflect.get(own(), name);
      return typeof value === 'function' && name !== 'constructor' && !Object.hasOwn(own(), name)
        ? value.bind(own())
        : value;
    },
    set: (_, name, value) => Reflect.set(own(), name, value),
    has: (_, name) => Reflect.has(own(), name),
    getPrototypeOf: () => Reflect.getPrototypeOf(own()),
  });
  const mailer = providersIn(modules).length > 1 ? standIn : queued;
  purlins.add(mailer);
  return mailer;
}

function providersIn(modules: ModulesContainer): { instance: unknown }[] {
  return [...modules.values()].flatMap(({ providers }) => providers.get(Mailer) ?? []);
}
