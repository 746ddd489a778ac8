import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PurlinError } from '../../src/support/errors.js';
import { packageRoot } from '../../src/support/package-root.js';
import { App } from '../app/app.js';
import { filesUnder } from '../app/files.js';
import { Backups } from '../plan/backups.js';
import type { WriteOptions } from '../plan/plan.js';
import { Report } from '../plan/report.js';
import { Workspace } from '../plan/workspace.js';
import { TEMPLATE_SUFFIX, TEMPLATES } from '../render/templates.js';

export async function eject(wanted: string | undefined, options: WriteOptions): Promise<void> {
  const app = new App();
  const pathOf = (template: string): string => `${TEMPLATES}/${template}${TEMPLATE_SUFFIX}`;
  const all = filesUnder(packageRoot, TEMPLATES)
    .map((path) => path.slice(TEMPLATES.length + 1, -TEMPLATE_SUFFIX.length))
    // `purlin new` runs before there is an app to hold a copy.
    .filter((template) => !template.startsWith('app/'));
  if (wanted === undefined) {
    return console.log(
      all
        .map((template) =>
          app.root !== packageRoot && app.has(pathOf(template)) ? `${template}  (ejected)` : template,
        )
        .join('\n'),
    );
  }

  const workspace = new Workspace(app.root);
  const [report, backups] = [new Report(workspace), new Backups(workspace)];
  for (const path of matching(all, wanted).map(pathOf)) {
    const [own, original] = [workspace.read(path), readFileSync(join(packageRoot, path), 'utf8')];
    if (own === original) continue;
    if (own !== undefined && !options.force) {
      report.say(path, 'keep', "yours differs; for Purlin's, add --force");
      continue;
    }
    if (own !== undefined) report.say(path, 'replace', backups.keep(path, own));
    workspace.write(path, original);
    report.notes.add('After you edit a template, bring the app up to date with: purlin scaffold --all');
  }
  await report.conclude(options);
}

/** A template or a folder, by its whole name or else by how its name ends. */
function matching(all: string[], given: string): string[] {
  const wanted = given.replace(/\.tpl$|\/$/, '');
  const namesOf = (template: string): string[] => [template, template.replace(/\.\w+$/, '')];
  const exact = all.filter(
    (template) => namesOf(template).includes(wanted) || template.startsWith(`${wanted}/`),
  );
  if (exact.length > 0) return exact;
  const alike = all.filter((template) => namesOf(template).some((name) => name.endsWith(`/${wanted}`)));
  if (alike.length === 1) return alike;
  const problem =
    alike.length > 0 ? `"${given}" could be several templates.` : `There is no template "${given}".`;
  throw new PurlinError([`${problem} Name one of:`, ...(alike.length > 0 ? alike : all)].join('\n  '));
}
