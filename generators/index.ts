// 'purlin/generators': the types for an app's own generators.
export type { FieldDescription, ModelDescription } from './model/description.js';
export type { Generated, GeneratorContext } from './own/generator.js';
export type { PlannedFile, Registration } from './plan/plan.js';
