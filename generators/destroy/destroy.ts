import { camelCase } from 'change-case';
import { PurlinError } from '../../src/support/errors.js';
import { App } from '../app/app.js';
import { DASHBOARD, removeDashboard, type HomeChange } from '../dashboard/home-view.js';
import { withPlainEndings } from '../merge/line-endings.js';
import { Backups } from '../plan/backups.js';
import { applyEdit } from '../plan/edit.js';
import { formatIfValid } from '../plan/format.js';
import type { Registration, WriteOptions } from '../plan/plan.js';
import { destroyedPathOf, Records, type GenerationRecord } from '../plan/records.js';
import { isSameRegistration, unregister } from '../plan/registrations.js';
import { Report } from '../plan/report.js';
import { Workspace } from '../plan/workspace.js';
import { actionOptionsOf } from '../scaffold/actions.js';
import { findRecords, type Scope } from './find-records.js';
import { Imports } from './imports.js';

/** Removes generated files and their registrations. Model classes, migrations and tables are never touched. */
export async function destroy(names: string[], options: Scope & WriteOptions): Promise<void> {
  const [word, model, action] = names;
  const meant = word === 'action' && names.length === 3 ? [`${model}.${camelCase(action)}`] : names;
  await new Destroyer(new Workspace(new App().root), meant, options).run();
}

class Destroyer {
  private readonly records: Records;
  private readonly report: Report;
  private readonly imports: Imports;
  private readonly doomed: GenerationRecord[];
  private readonly files: string[];
  /** Files that stay, each with the reason. */
  private readonly kept = new Map<string, string>();

  constructor(
    private readonly workspace: Workspace,
    names: string[],
    private readonly options: Scope & WriteOptions,
  ) {
    this.records = new Records(workspace);
    this.report = new Report(workspace);
    this.imports = new Imports(workspace);
    this.doomed = [...new Set(names.flatMap((name) => findRecords(this.records.all, name, options)))];
    this.files = this.doomed
      .flatMap(({ files }) => files)
      .filter((path) => workspace.read(path) !== undefined);
  }

  async run(): Promise<void> {
    await this.removeActions();
    const edited: string[] = [];
    for (const path of this.files) if (await this.isEdited(path)) edited.push(path);
    if (!this.options.force)
      for (const path of edited) this.keep(path, 'you edited it; to remove it, add --force');
    this.keepWhatOthersUse();

    const others = this.records.all.filter((record) => !this.doomed.includes(record));
    const stays = (entry: Registration): boolean =>
      (entry.list === 'entities' && this.kept.has(entry.symbol.file)) ||
      others.some(({ registrations }) => registrations.some((other) => isSameRegistration(entry, other)));
    await unregister(
      this.workspace,
      this.doomed.flatMap(({ registrations }) => registrations).filter((entry) => !stays(entry)),
    );
    // A dashboard's controller is unregistered even if its file stays, so the home page must not call it.
    for (const { name, options } of this.doomed)
      if (name === DASHBOARD && options.home)
        applyEdit(this.workspace, removeDashboard(options.home as HomeChange));
    if (!this.options.force) this.refuseToBreakImports();

    const backups = new Backups(this.workspace);
    for (const path of this.files.filter((file) => !this.kept.has(file))) {
      if (edited.includes(path))
        this.report.say(path, 'remove', backups.keep(path, this.workspace.read(path) ?? ''));
      this.workspace.remove(path);
    }
    for (const record of this.doomed) this.forget(record, record.registrations.filter(stays));
    await this.report.conclude(this.options);
  }

  /** Those whose controller stays. */
  private async removeActions(): Promise<void> {
    const { workspace, records, report, doomed } = this;
    for (const record of doomed) {
      const action = actionOptionsOf(record);
      if (!action || doomed.some(({ area, name }) => area === record.area && name === action.addedTo))
        continue;
      const { removeAction } = await import('../action/remove-action.js');
      await removeAction({ workspace, records, report, force: this.options.force }, record.area, action);
    }
  }

  private async isEdited(path: string): Promise<boolean> {
    const [text, base] = [withPlainEndings(this.workspace.read(path) ?? ''), this.records.baseOf(path)];
    if (text === base) return false;
    return base === undefined || text !== (await formatIfValid(this.workspace.root, path, base));
  }

  /** With all that it imports, so that the app still compiles. */
  private keep(path: string, reason: string): void {
    if (!this.files.includes(path) || this.kept.has(path)) return;
    this.kept.set(path, reason);
    this.report.say(path, 'keep', reason);
    for (const imported of this.imports.of(path)) this.keep(imported, `${path} imports it`);
  }

  /** An entity stays while another model is related to its own, or other pages show it. */
  private keepWhatOthersUse(): void {
    const isEntity = (path: string): boolean => path.endsWith('.entity.ts');
    const generated = this.records.all.flatMap(({ files }) => files);
    for (let count = -1; count !== this.kept.size;) {
      count = this.kept.size;
      const staying = this.imports.files.filter((path) => !this.files.includes(path) || this.kept.has(path));
      const users = staying.filter(
        (path) => isEntity(path) || (generated.includes(path) && !this.files.includes(path)),
      );
      for (const path of users)
        for (const imported of this.imports.of(path)) this.keep(imported, `${path} imports it`);
      for (const { files, options } of this.doomed) {
        const user = users.find((path) =>
          this.imports.of(path).some((imported) => imported === options.model),
        );
        if (user) for (const entity of files.filter(isEntity)) this.keep(entity, `${user} needs its model`);
      }
    }
  }

  private refuseToBreakImports(): void {
    const problems = this.imports.files
      .filter((path) => !this.files.includes(path))
      .flatMap((path) => this.imports.of(path).map((imported) => [path, imported]))
      .filter(([, imported]) => this.files.includes(imported) && !this.kept.has(imported))
      .map(([path, imported]) => `${path} imports ${imported}.`);
    if (problems.length === 0) return;
    throw new PurlinError(
      [...problems, '', 'Nothing was removed. Take out those imports, or add --force.'].join('\n'),
    );
  }

  /** What stays keeps its record, so that it can still be merged into or destroyed. */
  private forget(record: GenerationRecord, registrations: Registration[]): void {
    const files = record.files.filter((path) => this.kept.has(path));
    for (const path of record.files.filter((each) => !files.includes(each))) {
      const base = path.endsWith('.entity.ts') ? this.records.baseOf(path) : undefined;
      if (base !== undefined) this.records.update(destroyedPathOf(path), base);
      this.records.removeBase(path);
    }
    // Without `repository` it has no pages to keep up. The roles stay, or scaffolding again would merge them away.
    const options = { ...record.options, repository: undefined, addedTo: undefined };
    const { tables } = record.options;
    if (files.length > 0) return this.records.save({ ...record, files, registrations, options });
    this.records.remove(record);
    if (!Array.isArray(tables)) return;
    const flags = tables.map((table) => `--drop-table ${table}`).join(' ');
    this.report.notes.add(`The data of ${record.name} stays. To drop it, run: purlin migrate make ${flags}`);
  }
}
