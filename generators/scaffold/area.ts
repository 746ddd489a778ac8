import { pascalCase } from 'change-case';
import { checkAreaName, type App } from '../app/app.js';
import type { Plan } from '../plan/plan.js';

export function areaFileOf(area: string): string {
  return `areas/${area}/${area}.area.ts`;
}

/** An area's module, unless it has one, and its place in the app. */
export function planArea(app: App, area: string): Plan {
  const symbol = { name: `${pascalCase(checkAreaName(area))}Area`, file: areaFileOf(area) };
  // An area that exists is wherever the user has put it, under whatever name.
  if (app.has(symbol.file)) return { files: [] };
  const context = { area, name: symbol.name, prefix: encodeURI(area) };
  return {
    files: [{ ...app.templates.render('area/area.ts', symbol.file, context), once: true }],
    registrations: [{ file: 'src/app.module.ts', list: 'imports', symbol }],
  };
}
