import { join } from 'node:path';
import { PurlinError } from '../../src/support/errors.js';
import { App } from '../app/app.js';
import type { ModelDescription } from '../model/description.js';
import { ModelReader } from '../model/model-reader.js';
import type { Plan, WriteOptions } from '../plan/plan.js';
import type { GenerationRecord } from '../plan/records.js';
import { writePlans } from '../plan/writer.js';
import { APP_MODULE, planArea } from '../scaffold/area.js';
import { scaffoldContext, type ScaffoldContext } from '../scaffold/context.js';
import { controllerRegistrations } from '../scaffold/parts.js';
import { chooseTiles } from './choose-tiles.js';
import { DASHBOARD, HOME_VIEW, homeChangeFor, showDashboard, type HomeChange } from './home-view.js';
import { testCasesFor } from './test-cases.js';

/** Kept in the dashboard's record. */
interface Remembered {
  models?: string[];
  home?: HomeChange;
}

export async function generateDashboard(
  names: string[],
  options: WriteOptions & { area?: string },
): Promise<void> {
  const app = new App();
  const area = options.area ?? 'home';
  await writePlans(app.root, [planArea(app, area), planDashboard(app, area, names)], options);
}

function planDashboard(app: App, area: string, names: string[]): Plan {
  const subject = { area, name: DASHBOARD };
  const earlier = app.records.of(subject);
  const remembered: Remembered = earlier.options;
  const isNew = earlier.registrations.length === 0;
  const models = names.length > 0 ? names : remembered.models;
  const pages = pagesOf(app, models, names.length > 0);
  const tiles = chooseTiles([...new Set(pages.map(({ model }) => model))]);
  const home = isNew && area === 'home' ? homeChangeFor(app) : remembered.home;

  const controller = {
    name: 'DashboardController',
    file: `areas/${area}/controllers/dashboard.controller.ts`,
  };
  const context = {
    controller,
    tiles,
    tileList: { name: 'tiles', file: controller.file },
    makers: [...new Set(tiles.map(({ maker }) => maker))],
    wheres: [...new Set(tiles.flatMap(({ where }) => where ?? []))],
    cases: testCasesFor(tiles, pages),
    isHome: home !== undefined,
    appModule: APP_MODULE,
  };
  const place = home ? 'on the home page' : 'in the menu';
  return {
    subject,
    files: [
      app.templates.render('dashboard/controller.ts', controller.file, context),
      app.templates.render('dashboard/spec.ts', `test/${area}/dashboard.controller.spec.ts`, context),
    ],
    registrations: controllerRegistrations(area, controller, home ? undefined : 'Dashboard'),
    edits: isNew && home ? [showDashboard()] : [],
    options: { models, home },
    notes: isNew
      ? [
          `The dashboard is ${place}. Its tiles are listed at the top of ${controller.file}.`,
          ...(home === 'added'
            ? [`It is at the end of ${HOME_VIEW}. Move that line to where you want it.`]
            : []),
          ...(app.hasAccounts
            ? []
            : ['Users can hide and move tiles once they can sign in: purlin generate auth']),
        ]
      : [],
  };
}

/** A tile links to its model's list, and follows that list's rights. So only a model with pages can have one. */
function pagesOf(app: App, names: string[] | undefined, areRequired: boolean): ScaffoldContext[] {
  const nameOf = ({ name, options }: GenerationRecord): string => String(options.modelName ?? name);
  const scaffolded = app.records.all.filter(
    ({ generator, options, files }) =>
      !generator &&
      'repository' in options &&
      files.some((path) => path.endsWith('.controller.ts') && app.has(path)),
  );
  const lacking = names?.find((name) => !scaffolded.some((record) => nameOf(record) === name));
  if (lacking !== undefined && areRequired)
    throw new PurlinError(
      `${lacking} has no pages, which its tiles would lead to. First run: purlin scaffold ${lacking}`,
    );

  const reader = new ModelReader(app.root);
  const pages = scaffolded
    .filter((record) => names?.includes(nameOf(record)) ?? true)
    .flatMap((record) => {
      const type = reader.source
        .fileAt(join(app.root, String(record.options.model)))
        ?.getClass(nameOf(record));
      const [model]: ModelDescription[] = reader.read([type ?? nameOf(record)]);
      const controller = record.name === model.name ? undefined : record.name;
      return scaffoldContext(app, model, record.area, { controller });
    });
  // A user has only their own tenant, so its count would always be 1.
  const wanted = pages.filter(({ model }) => names !== undefined || !model.tenancy?.isRoot);
  if (pages.length > 0) return wanted.length > 0 ? wanted : pages;
  throw new PurlinError(
    'A dashboard is made from the models that have pages, and there are none. First run: purlin scaffold <Model>',
  );
}
