import { PurlinError } from '../../src/support/errors.js';
import { App } from '../app/app.js';
import { withEndingsOf } from '../merge/line-endings.js';
import { ModelReader } from '../model/model-reader.js';
import { amend } from '../plan/amend.js';
import { Backups } from '../plan/backups.js';
import { formatFile } from '../plan/format.js';
import type { Records } from '../plan/records.js';
import type { Report } from '../plan/report.js';
import type { Workspace } from '../plan/workspace.js';
import type { ActionOptions } from '../scaffold/actions.js';
import { changesTo, methodsIn, pagesFor } from './pages.js';

interface Run {
  workspace: Workspace;
  records: Records;
  report: Report;
  force?: boolean;
}

/** Takes an action out of the controller and the details view, which stay. */
export async function removeAction(
  run: Run,
  area: string,
  { modelName, addedTo, action }: ActionOptions,
): Promise<void> {
  const { workspace, records, report } = run;
  const app = new App(workspace.root);
  const context = pagesFor(app, new ModelReader(app.root, area).read([modelName])[0], area, addedTo);
  const button = context.actions.find(({ name }) => name === action)!;
  const { controller, details } = changesTo(
    app,
    context,
    context.actions.filter((other) => other !== button),
  );
  const { path } = controller;

  const generated = await formatFile(app.root, path, controller.from);
  for (const name of [button.page, button.action]) undoEdits(run, path, name, generated);
  if (
    workspace.read(path) !== undefined &&
    !(await amend(workspace, records, { ...controller, otherwise: '' }))
  ) {
    throw new PurlinError(
      `Your edits in ${path} are in the way. Remove ${button.page} and ${button.action} from it, and run this again.\n\nNothing was removed.`,
    );
  }
  keepImportOf(workspace, path, 'Performs');
  await amend(workspace, records, { ...details, otherwise: '' });
  if (workspace.read(details.path)?.includes(`"${button.page}"`))
    report.notes.add(`Take the link to "${button.page}" out of ${details.path}.`);
}

/** Puts a method back as it was generated, so that the merge takes it away whole. */
function undoEdits({ workspace, report, force }: Run, path: string, name: string, generated: string): void {
  const text = workspace.read(path) ?? '';
  const [own, original] = [text, generated].map((each) =>
    methodsIn(each).find((method) => method.getName() === name),
  );
  if (!own || !original || own.getText().replace(/\s/g, '') === original.getText().replace(/\s/g, '')) return;
  if (!force)
    throw new PurlinError(
      `You edited ${name} in ${path}. To remove it, add --force.\n\nNothing was removed.`,
    );
  const { before = '' } = workspace.changeOf(path);
  report.say(path, 'update', new Backups(workspace).keep(path, before));
  workspace.write(
    path,
    text.slice(0, own.getStart()) + withEndingsOf(text, original.getText()) + text.slice(own.getEnd()),
  );
}

/** The user's own actions may have come to need what the generated one brought. */
function keepImportOf(workspace: Workspace, path: string, name: string): void {
  const text = workspace.read(path) ?? '';
  if (text.includes(`@${name}(`) && !new RegExp(`\\b${name}\\s*[,}]`).test(text))
    workspace.write(path, text.replace(/(\s+)redirectToAction,/, `$1${name},$&`));
}
