import { camelCase, kebabCase } from 'change-case';
import pluralize from 'pluralize';
import { PurlinError } from '../../src/support/errors.js';
import { humanize } from '../../src/support/words.js';
import { App } from '../app/app.js';
import { classNameFor } from '../app/names.js';
import type { Plan } from '../plan/plan.js';
import { writePlans } from '../plan/writer.js';
import { planArea } from '../scaffold/area.js';
import { accessOf, folderOf } from '../scaffold/context.js';
import { accessNotes, controllerRegistrations, planController, planViews } from '../scaffold/parts.js';
import { runScaffold, type ScaffoldRun } from '../scaffold/run-scaffold.js';

const TEMPLATES = ['empty', 'actions', 'direct', 'repository'];
const CRUD_VIEWS = ['index', 'new', 'details', 'edit', 'delete'];

type Options = ScaffoldRun & { template?: string; model?: string };

export async function generateController(name: string, actions: string[], options: Options): Promise<void> {
  const stem = classNameFor(name, 'a controller').replace(/(?<=.)Controller$/, '');
  const controller = `${stem}Controller`;
  const { model, template = model && 'repository' } = options;
  if (template !== undefined && !TEMPLATES.includes(template)) {
    throw new PurlinError(
      `There is no controller template "${template}". Choose one of: ${TEMPLATES.join(', ')}.`,
    );
  }
  if (actions.length > 0 && (template ?? 'empty') !== 'empty') {
    throw new PurlinError(`The ${template} template has its own actions. Leave out: ${actions.join(' ')}`);
  }
  if (template === 'direct' || template === 'repository') {
    const given = { ...options, controller, repository: template === 'repository' };
    return runScaffold([model ?? pluralize.singular(stem)], given, [planController, planViews]);
  }
  if (model) throw new PurlinError(`The ${template} template uses no model. Choose direct or repository.`);

  const app = new App();
  const area = options.area ?? app.currentArea;
  const plans = [planArea(app, area), planEmpty(app, area, controller, actions, options)];
  await writePlans(app.root, plans, options);
}

function planEmpty(app: App, area: string, name: string, added: string[], given: Options): Plan {
  const subject = { area, name };
  const remembered: { template?: string; actions?: string[] } & Parameters<typeof accessOf>[2] =
    app.records.of(subject).options;
  const options = {
    template: given.template ?? (added.length > 0 ? 'empty' : (remembered.template ?? 'empty')),
    actions: [...new Set(['index', ...(remembered.actions ?? []), ...added.map(actionNameFor)])],
    ...accessOf(app, given, remembered),
  };
  const folder = folderOf(name);
  const controller = { name, file: `areas/${area}/controllers/${folder}.controller.ts` };
  const context = { area, controller, options, route: encodeURI(folder), pathOf };
  const views = (options.template === 'empty' ? options.actions : CRUD_VIEWS).map((view) => {
    const hasForm = options.template === 'actions' && view !== 'index' && view !== 'details';
    const title = humanize(view === 'index' ? folder : view);
    const path = `areas/${area}/views/${folder}/${kebabCase(view)}.njk`;
    return app.templates.render(hasForm ? 'view/form.njk' : 'view/empty.njk', path, { title });
  });
  return {
    subject,
    files: [app.templates.render(`controller/${options.template}.ts`, controller.file, context), ...views],
    registrations: controllerRegistrations(area, controller, humanize(folder)),
    options,
    notes: accessNotes(app, options),
  };
}

function actionNameFor(word: string): string {
  const name = camelCase(classNameFor(word, 'an action'));
  // Nest would take a controller that has `then` for a promise.
  if (name === 'constructor' || name === 'then')
    throw new PurlinError(`An action cannot be called ${name}. Choose another name.`);
  return name;
}

function pathOf(action: string): string {
  return encodeURI(kebabCase(action));
}
