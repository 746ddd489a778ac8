import { camelCase, kebabCase, pascalCase } from 'change-case';
import { PurlinError } from '../../src/support/errors.js';
import { App } from '../app/app.js';
import { readIfExists } from '../app/files.js';
import { classNameFor } from '../app/names.js';
import { ModelReader } from '../model/model-reader.js';
import { generatorFileOf } from '../own/generator.js';
import { runGenerator } from '../own/run-generator.js';
import type { Plan, WriteOptions } from '../plan/plan.js';
import { writePlans } from '../plan/writer.js';
import {
  actionSubject,
  describeAction,
  inOrder,
  type ActionDescription,
  type ActionOptions,
} from '../scaffold/actions.js';
import { APP_MODULE } from '../scaffold/area.js';
import type { ScaffoldContext } from '../scaffold/context.js';
import { VIEWS } from '../scaffold/parts.js';
import { TAKEN_METHODS } from '../scaffold/steps.js';
import { accessCasesFor, type Persona } from '../scaffold/test-access.js';
import { decoratorsOf, readFormFields, type FormField } from './form-fields.js';
import { changesTo, methodsIn, pagesFor } from './pages.js';

/** Adds a button to a record's page, with its two actions, its view and its test. */
export async function generateAction(
  modelName: string,
  given: string | undefined,
  texts: string[],
  options: WriteOptions & { area?: string },
): Promise<void> {
  const app = new App();
  // An app may have had a generator of this name before Purlin did.
  if (given === undefined && app.has(generatorFileOf('action')))
    return runGenerator('action', modelName, [], options);
  if (given === undefined)
    throw new PurlinError(`Name the action, as in: purlin generate action ${modelName} send`);
  const name = camelCase(classNameFor(given, 'an action'));
  const reader = new ModelReader(app.root, options.area);
  const context = pagesFor(app, reader.read([modelName])[0], options.area);
  await writePlans(app.root, [planAction(app, context, name, readFormFields(texts, reader))], options);
}

function planAction(app: App, context: ScaffoldContext, name: string, properties: FormField[]): Plan {
  const { model, area, folder, subject, controller } = context;
  const formName = `${pascalCase(name)}${model.name}`;
  const form = { name: `${formName}Form`, file: `areas/${area}/forms/${kebabCase(formName)}.form.ts` };
  const options: ActionOptions = {
    modelName: model.name,
    addedTo: subject.name,
    action: name,
    form: properties.length > 0 ? form : undefined,
    fields: properties.map((property) => property.name),
  };
  const button = describeAction(options);
  refuseTakenName(app, context, button);
  const changes = changesTo(app, context, inOrder([...context.actions, button]));
  if (changes.controller.from === changes.controller.to) {
    throw new PurlinError(
      `The app's own template of ${controller.file} has no place for actions. Compare it with Purlin's, which includes controller/_actions.ts.`,
    );
  }

  const rights = accessCasesFor(context);
  const values = {
    ...context,
    ...decoratorsOf(properties),
    button,
    properties,
    rights,
    appModule: APP_MODULE,
  };
  const link = `{{ link("${button.label}", "${button.page}", model, class="button") }}`;
  const linkAdvice = `Add the button to ${changes.details.path} yourself: ${link}`;
  return {
    subject: actionSubject(subject, name),
    options,
    files: [
      ...(options.form ? [app.templates.render('action/form.ts', form.file, values)] : []),
      app.templates.render('action/view.njk', `areas/${area}/views/${folder}/${button.view}.njk`, values),
      app.templates.render('action/spec.ts', `test/${area}/${folder}.${button.view}.spec.ts`, {
        ...values,
        outsider: outsiderAmong(context, rights.personas),
      }),
    ],
    amendments: [
      {
        ...changes.controller,
        isNeeded: true,
        otherwise: `${controller.file} is gone, or your edits at its end or in its imports leave no clear place for the action.`,
      },
      { ...changes.details, otherwise: linkAdvice },
    ],
    notes: [
      ...(changes.details.from === changes.details.to ? [linkAdvice] : []),
      `The button does nothing yet. Write its work in ${controller.name}.${button.action}.`,
    ],
  };
}

/** By the controller as it is now, since the user may have written such an action. */
function refuseTakenName(
  app: App,
  context: ScaffoldContext,
  { name, path, page, view }: ActionDescription,
): void {
  const { controller, steps, actions } = context;
  const isIt = (route: string): boolean => new RegExp(`['"\`]/?:id/${path}/?['"\`]`, 'i').test(route);
  const isWritten = methodsIn(readIfExists(app.root, controller.file) ?? '').some(
    (method) =>
      [name, page].includes(method.getName()) || method.getDecorators().some((each) => isIt(each.getText())),
  );
  const isPlanned = [...steps, ...actions].some((other) => other.path === path);
  if (isWritten || isPlanned || TAKEN_METHODS.includes(name) || VIEWS.includes(view)) {
    throw new PurlinError(
      `The name "${name}" is taken in ${controller.name}, as an action or as the page /:id/${path}. Choose another.`,
    );
  }
}

/** Someone who is sure to be refused. Another tenant's user would get a 404. */
function outsiderAmong({ model }: ScaffoldContext, personas: readonly Persona[]): Persona | undefined {
  return personas.find(
    ({ may, untested, user }) => ![...may, ...untested].includes('update') && !(user && model.tenancy),
  );
}
