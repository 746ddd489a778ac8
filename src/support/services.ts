import { Injectable } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { PurlinError } from './errors.js';
import type { Class } from './types.js';

/** Finds providers in any module of the app. Use it once the app is built, not in a constructor. */
@Injectable()
export class Services {
  private readonly found = new Map<Class<unknown>, unknown>();

  constructor(private readonly modules: ModulesContainer) {}

  get<T>(token: Class<T>): T {
    const service = this.find(token);
    if (service !== undefined) return service;
    throw new PurlinError(`Nothing provides ${token.name}. Add it to the providers of an area or a module.`);
  }

  find<T>(token: Class<T>): T | undefined {
    const known = this.found.get(token);
    if (known !== undefined || this.found.has(token)) return known as T | undefined;
    const module = [...this.modules.values()].find(({ providers }) => providers.has(token));
    this.found.set(token, module?.providers.get(token)?.instance);
    return this.found.get(token) as T | undefined;
  }
}
