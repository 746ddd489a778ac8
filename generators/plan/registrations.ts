import { PurlinError } from '../../src/support/errors.js';
import { withEndingsOf, withPlainEndings } from '../merge/line-endings.js';
import { formatLike } from './format.js';
import { ModuleFile } from './module-file.js';
import type { Registration } from './plan.js';
import type { Workspace } from './workspace.js';

export function isSameRegistration(one: Registration, other: Registration): boolean {
  return one.file === other.file && one.list === other.list && one.symbol.name === other.symbol.name;
}

/** Adds those that are missing. */
export async function register(workspace: Workspace, registrations: Registration[]): Promise<void> {
  const lost = registrations.find(({ file }) => workspace.read(file) === undefined);
  if (lost) throw new PurlinError(`There is no ${lost.file} to add ${lost.symbol.name} to. Restore it.`);
  await edit(workspace, registrations, (file, entry) => file.has(entry) || file.add(entry));
}

export function unregister(workspace: Workspace, registrations: Registration[]): Promise<void> {
  return edit(workspace, registrations, (file, entry) => file.remove(entry));
}

async function edit(
  workspace: Workspace,
  registrations: Registration[],
  step: (file: ModuleFile, registration: Registration) => unknown,
): Promise<void> {
  for (const path of new Set(registrations.map(({ file }) => file))) {
    const stored = workspace.read(path);
    if (stored === undefined) continue;
    const before = withPlainEndings(stored);
    const file = new ModuleFile(path, before);
    for (const registration of registrations) if (registration.file === path) step(file, registration);
    if (file.text === before) continue;
    workspace.write(path, withEndingsOf(stored, await formatLike(workspace.root, path, before, file.text)));
  }
}
