import type { ClassDeclaration, MethodDeclaration } from 'ts-morph';
import { PurlinError } from '../../src/support/errors.js';
import { inSentence, humanize } from '../../src/support/words.js';
import { App } from '../app/app.js';
import { areaOfPath, filesUnder } from '../app/files.js';
import { ModelReader } from '../model/model-reader.js';
import { constantOf, isAction, memberOf } from '../model/syntax.js';
import type { Plan, WriteOptions } from '../plan/plan.js';
import { writePlans } from '../plan/writer.js';
import { APP_MODULE } from '../scaffold/area.js';
import { folderOf } from '../scaffold/context.js';
import type { Part } from '../scaffold/parts.js';
import { planParts } from '../scaffold/scaffold.js';
import { planTest } from '../scaffold/test.js';

type Options = WriteOptions & { area?: string };

export async function generateTest(name: string, options: Options): Promise<void> {
  const app = new App();
  const reader = new ModelReader(app.root, options.area);
  const isModel = reader.source.modelFiles.some((file) => file.getClass(name));
  const path = isModel ? undefined : findController(app, name, options.area);
  const model = path ? app.records.all.find(({ files }) => files.includes(path))?.options.modelName : name;
  const [controller] =
    (path &&
      reader.source
        .fileAt(path)
        ?.getClasses()
        .filter((type) => type.getDecorator('Controller'))) ||
    [];

  const plans =
    path && controller && typeof model !== 'string'
      ? [planPlainTest(app, path, controller)]
      : planParts(app, reader.read([typeof model === 'string' ? model : name]), [planModelTest], options);
  await writePlans(app.root, plans, options);
}

const planModelTest: Part = (app, context) => {
  if (app.has(context.controller.file)) return planTest(app, context);
  const { name } = context.model;
  throw new PurlinError(`${name} has no controller to test. Run: purlin scaffold ${name}`);
};

function findController(app: App, name: string, area?: string): string | undefined {
  const found = filesUnder(app.root, 'areas').filter(
    (path) =>
      path.endsWith(`/controllers/${folderOf(name)}.controller.ts`) && (!area || areaOfPath(path) === area),
  );
  if (found.length < 2) return found[0];
  throw new PurlinError(
    `Several areas have that controller. Add one of: ${found.map((path) => `--area ${areaOfPath(path)}`).join(', ')}`,
  );
}

/** Opens each page that needs no values, and lists the other actions as tests to write. */
function planPlainTest(app: App, file: string, type: ClassDeclaration): Plan {
  const [name, area] = [type.getName() ?? '', areaOfPath(file) ?? ''];
  const actions = type.getMethods().filter(isAction);
  const isPlainPage = (method: MethodDeclaration): boolean =>
    method.getDecorator('Get') !== undefined &&
    method.getParameters().length === 0 &&
    !method.getDecorator('ChildActionOnly');
  const demands = [type, ...actions].flatMap((each) => each.getDecorator('Authorize') ?? []);
  const roles = demands.flatMap((demand) =>
    [constantOf(memberOf(demand.getArguments()[0], 'roles')) ?? []].flat().slice(0, 1),
  );
  const context = {
    controller: { name, file, isDefault: type.isDefaultExport() },
    appModule: APP_MODULE,
    user:
      demands.length === 0
        ? ''
        : JSON.stringify(roles.length > 0 ? { roles: [...new Set(roles)] } : { name: 'clerk' }),
    actions: actions.map((method) => ({
      name: method.getName(),
      label: inSentence(humanize(method.getName())),
      isPlainPage: isPlainPage(method),
    })),
  };
  if (actions.length === 0)
    throw new PurlinError(`${name} has no actions to test. Add one with @Get() first.`);
  const path = `test/${area}/${folderOf(name)}.controller.spec.ts`;
  return { subject: { area, name }, files: [app.templates.render('controller/spec.ts', path, context)] };
}
