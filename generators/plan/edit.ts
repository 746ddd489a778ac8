import { withEndingsOf, withPlainEndings } from '../merge/line-endings.js';
import type { Edit } from './plan.js';
import type { Workspace } from './workspace.js';

/** A file that is gone stays gone. */
export function applyEdit(workspace: Workspace, { path, change }: Edit): void {
  const stored = workspace.read(path);
  if (stored === undefined) return;
  const before = withPlainEndings(stored);
  const after = change(before);
  if (after !== before) workspace.write(path, withEndingsOf(stored, after));
}
