import { Project, type MethodDeclaration } from 'ts-morph';
import { PurlinError } from '../../src/support/errors.js';
import type { App } from '../app/app.js';
import type { ModelDescription } from '../model/description.js';
import type { Amendment } from '../plan/plan.js';
import type { ActionDescription } from '../scaffold/actions.js';
import { hasPagesFor, scaffoldContext, type ScaffoldContext } from '../scaffold/context.js';

/** The scaffolded pages of a model that an action is for. */
export function pagesFor(app: App, model: ModelDescription, area?: string, owner?: string): ScaffoldContext {
  const all = app.records.all.filter(
    (record) =>
      hasPagesFor(record, model) &&
      (area ?? record.area) === record.area &&
      (owner ?? record.name) === record.name,
  );
  const usual = all.filter(({ name }) => name === model.name);
  const [record, other] = usual.length > 0 ? usual : all;
  if (!record) {
    const [where, flag] = area ? [` in ${area}`, ` --area ${area}`] : ['', ''];
    throw new PurlinError(
      `${model.name} has no scaffolded pages${where}. Run: purlin scaffold ${model.name}${flag}`,
    );
  }
  if (other && other.area !== record.area) {
    const flags = [...new Set(all.map((each) => `--area ${each.area}`))].join(', ');
    throw new PurlinError(`Several areas have pages for ${model.name}. Add one of: ${flags}`);
  }
  return scaffoldContext(app, model, record.area, {
    controller: record.name === model.name ? undefined : record.name,
  });
}

/** How the controller and the details view change, when their actions become `actions`. */
export function changesTo(
  app: App,
  context: ScaffoldContext,
  actions: ActionDescription[],
): Record<'controller' | 'details', Pick<Amendment, 'path' | 'from' | 'to'>> {
  const { area, folder, controller, options } = context;
  const change = (template: string, path: string): Pick<Amendment, 'path' | 'from' | 'to'> => ({
    path,
    from: app.templates.render(template, path, context).content,
    to: app.templates.render(template, path, { ...context, actions }).content,
  });
  return {
    controller: change(`controller/${options.repository ? 'repository' : 'direct'}.ts`, controller.file),
    details: change('scaffold/views/details.njk', `areas/${area}/views/${folder}/details.njk`),
  };
}

export function methodsIn(controller: string): MethodDeclaration[] {
  const file = new Project({ useInMemoryFileSystem: true }).createSourceFile('controller.ts', controller);
  return file.getClasses().flatMap((type) => type.getMethods());
}
