import { join } from 'node:path';
import { kebabCase } from 'change-case';
import { messageOf, PurlinError } from '../../src/support/errors.js';
import { App } from '../app/app.js';
import { filesUnder } from '../app/files.js';
import { checkAreaName, classNameFor } from '../app/names.js';
import { importSource } from '../migrations/import-source.js';
import type { ModelDescription } from '../model/description.js';
import { ModelReader } from '../model/model-reader.js';
import type { WriteOptions } from '../plan/plan.js';
import { writePlans } from '../plan/writer.js';
import { Templates } from '../render/templates.js';
import { areaFileOf, planArea } from '../scaffold/area.js';
import { generatorFileOf, type Generated, type Generator, type GeneratorContext } from './generator.js';

export async function runGenerator(
  generator: string,
  name: string | undefined,
  builtIn: string[],
  options: WriteOptions & { area?: string },
): Promise<void> {
  const app = new App();
  const own = filesUnder(app.root, 'generators').flatMap((path) =>
    path === generatorFileOf(path.split('/')[1]) ? path.split('/')[1] : [],
  );
  if (!own.includes(generator)) {
    throw new PurlinError(
      `There is no generator "${generator}". Choose one of: ${[...builtIn, ...own].join(', ')}.`,
    );
  }
  if (!name) throw new PurlinError(`Give a name, as in: purlin generate ${generator} Product`);

  const context = contextFor(app, generator, name, options.area);
  const { files, registrations, notes } = await call(app, generatorFileOf(generator), context);
  const plan = {
    subject: { area: context.area, name: context.name, generator },
    files,
    registrations,
    notes,
  };
  const needsArea = registrations?.some(({ file }) => file === context.areaFile);
  await writePlans(app.root, needsArea ? [planArea(app, context.area), plan] : [plan], options);
}

function contextFor(app: App, generator: string, given: string, chosenArea?: string): GeneratorContext {
  const reader = new ModelReader(app.root, chosenArea);
  const isPath = /[/\\]|\.ts$/.test(given);
  const wanted = isPath ? given : classNameFor(given, 'what is generated');
  let described: ModelDescription | undefined;
  const model = (): ModelDescription => (described ??= reader.read([wanted])[0]);
  const isModel = isPath || reader.source.modelFiles.some((file) => file.getClass(wanted));
  const name = isPath ? model().name : wanted;
  const area = checkAreaName(chosenArea ?? (isModel ? model().area : app.currentArea));
  const templates = new Templates(app.root, `generators/${generator}`);
  return {
    name,
    slug: kebabCase(name),
    get model() {
      return model();
    },
    area,
    areaFile: areaFileOf(area),
    render: (template, path, values) => templates.render(template, path, { name, area, ...values }),
  };
}

async function call(app: App, file: string, context: GeneratorContext): Promise<Generated> {
  try {
    const generate = importSource(join(app.root, file)).default;
    if (typeof generate !== 'function') throw new Error('Its default export must be a function.');
    const result: Partial<Generated> | undefined = await (generate as Generator)(context);
    const files = result?.files;
    if (
      Array.isArray(files) &&
      files.every((each) => typeof each?.path === 'string' && typeof each.content === 'string')
    ) {
      return { ...result, files };
    }
    throw new Error('It must return { files }, each with a path and content, as render() gives them.');
  } catch (cause) {
    if (cause instanceof PurlinError) throw cause;
    throw new PurlinError(`${file}: ${messageOf(cause)}\nNothing was written.`, { cause });
  }
}
