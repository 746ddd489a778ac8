import { PurlinError } from '../../src/support/errors.js';
import { humanize } from '../../src/support/words.js';
import { App } from '../app/app.js';
import { ModelReader } from '../model/model-reader.js';
import type { Plan, WriteOptions } from '../plan/plan.js';
import { writePlans } from '../plan/writer.js';
import { planArea } from '../scaffold/area.js';
import { folderOf, scaffoldContext } from '../scaffold/context.js';
import { planViews, VIEWS } from '../scaffold/parts.js';
import { planParts } from '../scaffold/scaffold.js';

const VIEW_PATH = /^([\p{L}\p{N}_-]+)\/([\p{L}\p{N}_-]+)(?:\.njk)?$/u;

type Options = WriteOptions & { area?: string; model?: string; template?: string };

export async function generateView(name: string, options: Options): Promise<void> {
  const app = new App();
  const [, controller, view] = VIEW_PATH.exec(name) ?? [];
  const isModel = /^\p{Lu}[^/]*$|\.ts$/u.test(name) && !options.model && !options.template;
  if (!view && !isModel)
    throw new PurlinError(`Name the view as controller/view, such as reports/sales; got "${name}".`);
  const plans = view
    ? planView(app, folderOf(controller), view, options)
    : planParts(app, new ModelReader(app.root, options.area).read([name]), [planViews], options);
  const areas = plans.flatMap(({ subject }) => (subject ? planArea(app, subject.area) : []));
  await writePlans(app.root, [...areas, ...plans], options);
}

function planView(app: App, folder: string, view: string, options: Options): Plan[] {
  const [model] = options.model ? new ModelReader(app.root, options.area).read([options.model]) : [];
  const area = options.area ?? model?.area ?? app.currentArea;
  const path = `areas/${area}/views/${folder}/${view}.njk`;
  const template = options.template ?? view;
  if (!model && options.template) throw new PurlinError('--template needs a model to show. Add --model.');
  if (model && !VIEWS.includes(template)) {
    throw new PurlinError(`Say how to show ${model.name}, with --template and one of: ${VIEWS.join(', ')}.`);
  }
  const file = model
    ? app.templates.render(`scaffold/views/${template}.njk`, path, scaffoldContext(app, model, area, {}))
    : app.templates.render('view/empty.njk', path, { title: humanize(view) });
  return [{ subject: { area, name: `${folder}/${view}` }, files: [file] }];
}
