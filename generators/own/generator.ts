import type { Awaitable } from '../../src/support/types.js';
import type { ModelDescription } from '../model/description.js';
import type { Plan, PlannedFile } from '../plan/plan.js';

/** What an app's own generator is given. */
export interface GeneratorContext {
  /** From the command line, as a class would be named: `OrderLine`. */
  name: string;
  /** The same, for a file: `order-line`. */
  slug: string;
  /** The class of that name. It is read when first used, so a generator that needs none takes any name. */
  readonly model: ModelDescription;
  /** `--area`; else the model's; else the one that the user stands in. */
  area: string;
  /** The file of the area's `@Area()`, for registrations. */
  areaFile: string;
  /** Fills in `<template>.tpl` of the generator's folder. `path` is from the app's root. */
  render(template: string, path: string, values?: object): PlannedFile;
}

/** What it returns. It writes nothing itself, which is what makes dry runs, merging and `destroy` work. */
export type Generated = Pick<Plan, 'files' | 'registrations' | 'notes'>;

export type Generator = (context: GeneratorContext) => Awaitable<Generated>;

export function generatorFileOf(name: string): string {
  return `generators/${name}/generator.ts`;
}
