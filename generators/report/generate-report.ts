import { PurlinError } from '../../src/support/errors.js';
import { humanize } from '../../src/support/words.js';
import { pagesFor } from '../action/pages.js';
import { App } from '../app/app.js';
import { readIfExists } from '../app/files.js';
import { classNameFor } from '../app/names.js';
import type { ModelDescription } from '../model/description.js';
import { ModelReader } from '../model/model-reader.js';
import { generatorFileOf } from '../own/generator.js';
import { runGenerator } from '../own/run-generator.js';
import type { Plan, WriteOptions } from '../plan/plan.js';
import { writePlans } from '../plan/writer.js';
import { planArea } from '../scaffold/area.js';
import { folderOf, hasPagesFor, type ScaffoldContext, type ScaffoldOptions } from '../scaffold/context.js';
import { accessNotes, controllerRegistrations, repositoryRegistration } from '../scaffold/parts.js';
import { designReport, withRemembered, type Report, type ReportFlags } from './design.js';
import { summarizedModelOf } from './paths.js';
import { testValuesFor } from './test-values.js';

type Options = ReportFlags & WriteOptions & { model?: string; area?: string };

/** Kept in the report's record. */
interface Remembered {
  /** The model that was named. */
  reportOn?: string;
  report?: ReportFlags;
}

/** Writes a page that groups a model's records, with its view and its test. */
export async function generateReport(given: string, options: Options): Promise<void> {
  const app = new App();
  // An app may have had a generator of this name before Purlin did.
  const isOwn = app.has(generatorFileOf('report')) && options.model === undefined && options.by === undefined;
  if (isOwn) return runGenerator('report', given, [], options);
  const name = `${classNameFor(given, 'a report').replace(/(?<=.)Controller$/, '')}Controller`;
  const namesakes = app.records.all.filter(
    (record) => record.name === name && !record.generator && record.area === (options.area ?? record.area),
  );
  const earlier = namesakes.filter((record) => record.options.report);
  if (earlier.length > 1)
    throw new PurlinError(
      `Several areas have this report. Add one of: ${earlier.map(({ area }) => `--area ${area}`).join(', ')}`,
    );
  const remembered: Remembered = earlier[0]?.options ?? {};
  const modelName = options.model ?? remembered.reportOn;
  if (modelName === undefined)
    throw new PurlinError(
      `Name the model, as in: purlin generate report ${given} --model Invoice --by customer --sum total`,
    );

  const [named] = new ModelReader(app.root, options.area ?? earlier[0]?.area).read([modelName]);
  const pages = pagesOf(app, summarizedModelOf(named).model, options.area ?? earlier[0]?.area);
  const area = options.area ?? earlier[0]?.area ?? pages.area;
  const isTaken = namesakes.some((record) => record.area === area && !record.options.report);
  if (isTaken || (name === pages.controller.name && area === pages.area))
    throw new PurlinError(
      `The area ${area} has a ${name} already. Choose another name, such as ${name.replace(/Controller$/, 'Report')}.`,
    );

  const flags = withRemembered(options, remembered.reportOn === named.name ? remembered.report : undefined);
  const report = designReport(named, pages, flags, (model) => listRolesOf(app, model));
  const plan = planReport(app, pages, { area, name }, report);
  const kept = { model: pages.model.file, reportOf: pages.model.name, reportOn: named.name, report: flags };
  await writePlans(app.root, [planArea(app, area), { ...plan, options: kept }], options);
}

/** Those in the report's own area, if it has any. */
function pagesOf(app: App, model: ModelDescription, area?: string): ScaffoldContext {
  const areas = app.records.all.filter((record) => hasPagesFor(record, model)).map((record) => record.area);
  return pagesFor(
    app,
    model,
    [area, model.area].find((each) => each && areas.includes(each)),
  );
}

/** Of several lists, that which is named after the model, in its own area. */
function listRolesOf(app: App, model: ModelDescription): string[] | undefined {
  const all = app.records.all.filter((record) => hasPagesFor(record, model));
  const named = all.filter(({ name }) => name === model.name);
  const record = named.find(({ area }) => area === model.area) ?? named.at(0) ?? all.at(0);
  const { authorize, roles = [] }: Partial<ScaffoldOptions> = record?.options ?? {};
  return authorize ? roles : undefined;
}

function planReport(
  app: App,
  pages: ScaffoldContext,
  subject: { area: string; name: string },
  report: Report,
): Plan {
  const { area, name } = subject;
  const folder = folderOf(name);
  const controller = { name, file: `areas/${area}/controllers/${folder}.controller.ts` };
  const title = humanize(folder);
  const context = { ...report, pages, model: pages.model, controller, title, route: encodeURI(folder) };
  const needsRepository = pages.options.repository && area !== pages.area;
  const hasOwnGuards = /@UseGuards\b/.test(readIfExists(app.root, pages.controller.file) ?? '');
  return {
    subject,
    files: [
      app.templates.render('report/controller.ts', controller.file, context),
      app.templates.render('report/index.njk', `areas/${area}/views/${folder}/index.njk`, context),
      app.templates.render('report/spec.ts', `test/${area}/${folder}.controller.spec.ts`, {
        ...context,
        ...testValuesFor(pages, report),
      }),
    ],
    registrations: [
      ...controllerRegistrations(area, controller, title, 'chart-column'),
      ...(needsRepository ? [repositoryRegistration(area, pages)] : []),
    ],
    notes: [
      ...accessNotes(app, { authorize: report.roleLists.length > 0 }),
      ...(hasOwnGuards
        ? [
            `${pages.controller.name} has a @UseGuards, which @AuthorizeAs does not follow. Put the same on ${name}.`,
          ]
        : []),
    ],
  };
}
