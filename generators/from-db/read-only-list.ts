import { kebabCase } from 'change-case';
import { humanize } from '../../src/support/words.js';
import type { App } from '../app/app.js';
import type { Plan } from '../plan/plan.js';
import { APP_MODULE, areaFileOf } from '../scaffold/area.js';
import { accessOf, type GivenOptions } from '../scaffold/context.js';
import { accessNotes, controllerRegistrations } from '../scaffold/parts.js';
import { slugOf, type Design } from './design-models.js';
import { declarationOf } from './sources.js';

/** The class, entity, controller, page and test of a view, or of a table without a key. */
export function planReadOnlyList(
  app: App,
  list: Design['lists'][number],
  area: string,
  given: GivenOptions,
): Plan {
  const { name, title, file } = list;
  const subject = { area, name };
  const folder = slugOf(title);
  const entity = { name: `${name}Entity`, file };
  const controller = {
    name: `${title}Controller`,
    file: `areas/${area}/controllers/${folder}.controller.ts`,
  };
  const options = accessOf(app, given, app.records.of(subject).options);
  const label = humanize(folder);
  const context = {
    list,
    declarations: list.properties.map(declarationOf),
    model: { name, file },
    appModule: APP_MODULE,
    entity,
    controller,
    options,
    label,
    route: encodeURI(folder),
    // An app's own copy of a template may be older than the export.
    exports: app.templates.allHave('export.xlsx', 'from-db/controller.ts'),
    hasExportMenu: app.templates.allHave('exportMenu', 'from-db/index.njk'),
  };
  const paths = {
    'row.ts': file,
    'controller.ts': controller.file,
    'index.njk': `areas/${area}/views/${kebabCase(title)}/index.njk`,
    'controller.spec.ts': `test/${area}/${folder}.controller.spec.ts`,
  };
  return {
    subject,
    files: Object.entries(paths).map(([template, path]) =>
      app.templates.render(`from-db/${template}`, path, context),
    ),
    registrations: [
      { file: areaFileOf(area), list: 'entities', symbol: entity },
      ...controllerRegistrations(area, controller, label),
    ],
    options,
    notes: accessNotes(app, options),
  };
}
