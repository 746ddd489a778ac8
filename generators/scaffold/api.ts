import type { Exported } from '../model/description.js';
import type { ScaffoldContext } from './context.js';
import { missingStepNotes } from './outdated-templates.js';
import { controllerRegistrations, type Part } from './parts.js';

const DOCUMENT_NOTE = 'For the OpenAPI document at /openapi.json, run: npm install @nestjs/swagger';

/** The JSON controller. It has the pages' allow-list and follows their `@Authorize`, so that the two cannot drift apart. */
export const planApi: Part = (app, context) => {
  const { area, subject, controller, options } = context;
  if (!options.api) return [];
  const api = apiControllerOf(context);
  const allowList = { name: 'fields', file: controller.file };
  const values = { ...context, api, allowList };
  const file = app.templates.render('api/controller.ts', api.file, values);
  const notes = missingStepNotes(app, 'api/controller.ts', file, values);
  if (!app.has('node_modules/@nestjs/swagger')) notes.push(DOCUMENT_NOTE);
  return [{ subject, files: [file], registrations: controllerRegistrations(area, api), notes }];
};

export function apiControllerOf({ area, controller, folder }: ScaffoldContext): Exported {
  return {
    name: controller.name.replace(/(Controller)?$/, 'ApiController'),
    file: `areas/${area}/controllers/${folder}-api.controller.ts`,
  };
}
