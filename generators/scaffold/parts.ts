import { humanize } from '../../src/support/words.js';
import { guessIcon } from '../../src/views/guess-icon.js';
import type { App } from '../app/app.js';
import type { Exported } from '../model/description.js';
import type { Plan, Registration } from '../plan/plan.js';
import { areaFileOf } from './area.js';
import type { ScaffoldContext } from './context.js';
import { missingStepNotes } from './outdated-templates.js';

export const VIEWS = ['index', 'details', 'new', 'edit', 'delete', '_form'];

/** One part of what `purlin scaffold` writes for a model, beside its entity. */
export type Part = (app: App, context: ScaffoldContext) => Plan[];

/** The repository lies with the model. Each area that has pages for the model provides it. */
export const planRepository: Part = (app, context) => {
  const { model, area, subject, repository } = context;
  const file = app.templates.render('scaffold/repository.ts', repository.file, context);
  return [
    { subject: { area: model.area, name: model.name }, files: [file] },
    { subject, files: [], registrations: [repositoryRegistration(area, context)] },
  ];
};

export function repositoryRegistration(
  area: string,
  { repository, implementation }: ScaffoldContext,
): Registration {
  return {
    file: areaFileOf(area),
    list: 'providers',
    symbol: repository,
    code: (use) => `{ provide: ${use(repository)}, useClass: ${use(implementation)} }`,
  };
}

export const planController: Part = (app, context) => {
  const { model, area, subject, controller, options } = context;
  const template = options.repository ? 'controller/repository.ts' : 'controller/direct.ts';
  const label = subject.name === model.name ? model.pluralLabel : humanize(context.folder);
  const registrations = controllerRegistrations(area, controller, label);
  // @InjectRepository() finds only the entities of the controller's own area.
  if (!options.repository)
    registrations.push({ file: areaFileOf(area), list: 'entities', symbol: model.entity });
  const file = app.templates.render(template, controller.file, context);
  const plan = {
    subject,
    files: [file],
    registrations,
    options: { model: model.file, modelName: model.name, ...options },
    notes: [
      ...accessNotes(app, { authorize: options.authorize || model.access?.read !== undefined }),
      ...missingStepNotes(app, template, file, context),
    ],
  };
  return [...(options.repository ? planRepository(app, context) : []), plan];
};

export const planViews: Part = (app, context) => {
  const { area, subject, folder, options } = context;
  const files = VIEWS.map((view) =>
    app.templates.render(`scaffold/views/${view}.njk`, `areas/${area}/views/${folder}/${view}.njk`, context),
  );
  const notes = missingStepNotes(app, 'scaffold/views/details.njk', files[VIEWS.indexOf('details')], context);
  return [
    { subject, files, options: { columns: options.columns, arranged: context.layout.arranged }, notes },
  ];
};

export function controllerRegistrations(
  area: string,
  controller: Exported,
  label?: string,
  icon = guessIcon(label ?? ''),
): Registration[] {
  const file = areaFileOf(area);
  const listed: Registration = { file, list: 'controllers', symbol: controller };
  const code: Registration['code'] = (use) =>
    `{ label: ${JSON.stringify(label)}, controller: ${use(controller)}, icon: '${icon}' }`;
  return label === undefined ? [listed] : [listed, { file, list: 'navigation', symbol: controller, code }];
}

export function accessNotes(app: App, { authorize }: { authorize: boolean }): string[] {
  return authorize && !app.hasAccounts
    ? ['These pages need a signed-in user. For accounts, run: purlin generate auth']
    : [];
}
