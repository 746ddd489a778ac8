import { PurlinError } from '../../src/support/errors.js';
import { packageRoot } from '../../src/support/package-root.js';
import { App } from '../app/app.js';
import { filesUnder } from '../app/files.js';
import { ModelReader } from '../model/model-reader.js';
import type { Plan, PlannedFile, WriteOptions } from '../plan/plan.js';
import { writePlans } from '../plan/writer.js';
import { TEMPLATE_SUFFIX, TEMPLATES } from '../render/templates.js';
import { APP_MODULE, areaFileOf } from '../scaffold/area.js';
import { planEntity } from '../scaffold/entity.js';
import { planTables } from '../scaffold/plan-tables.js';
import { publicControllerNotes } from './public-controllers.js';

const AREA = 'account';
const AREA_FILE = areaFileOf(AREA);
const MODEL_FILE = `areas/${AREA}/models/user-account.ts`;

export async function generateAuth(options: WriteOptions): Promise<void> {
  const app = new App();
  await writePlans(app.root, await planAuth(app), options);
}

async function planAuth(app: App): Promise<Plan[]> {
  const isFirstRun = !app.has(AREA_FILE);
  if (!isFirstRun && !app.hasAccounts) {
    throw new PurlinError(
      `The accounts belong in areas/${AREA}/, and the app has an area of that name. Rename yours, then run this again.`,
    );
  }
  const files = renderTemplates(app);
  const reader = new ModelReader(app.root);
  reader.accounts.name ??= 'UserAccount';
  const planned = files.find(({ path }) => path === MODEL_FILE)?.content ?? '';
  const [model] = reader.read(
    app.has(MODEL_FILE) ? [MODEL_FILE] : reader.source.add(MODEL_FILE, planned).getClasses(),
  );
  const area = { name: 'AccountArea', file: AREA_FILE };
  const nextSteps = 'Next: purlin migrate, then purlin user add you@example.com --role Admin';
  return [
    {
      subject: { area: AREA, name: area.name },
      files,
      registrations: isFirstRun ? [{ file: APP_MODULE.file, list: 'imports', symbol: area }] : [],
    },
    planEntity(app, model),
    await planTables(app, reader, [model]),
    { files: [], notes: [...publicControllerNotes(app), ...(isFirstRun ? [nextSteps] : [])] },
  ];
}

function renderTemplates(app: App): PlannedFile[] {
  const folder = `${TEMPLATES}/auth`;
  return filesUnder(packageRoot, folder).map((file) => {
    const name = file.slice(folder.length + 1, -TEMPLATE_SUFFIX.length);
    const path = name.startsWith('test/') ? name.replace('/', `/${AREA}/`) : `areas/${AREA}/${name}`;
    return {
      ...app.templates.render(`auth/${name}`, path, {}),
      once: path === AREA_FILE || path === MODEL_FILE,
    };
  });
}
