import { hasClashMarks } from '../merge/clash.js';
import { withEndingsOf, withPlainEndings } from '../merge/line-endings.js';
import { mergeFile } from '../merge/merge-file.js';
import { PurlinError } from '../../src/support/errors.js';
import { formatFile, formatIfValid, formatLike } from './format.js';
import type { Amendment } from './plan.js';
import type { Records } from './records.js';
import type { Workspace } from './workspace.js';

/**
 * Makes one change to a generated file, and to the copy that later runs merge against. Whatever else the generator
 * would now write differently is left for those runs. False, with the file as it was, when the user's edits are in the way.
 */
export async function amend(workspace: Workspace, records: Records, amendment: Amendment): Promise<boolean> {
  const { root } = workspace;
  const { path, from, to } = amendment;
  const [current, generated] = [workspace.read(path), records.baseOf(path)];
  if (current === undefined || generated === undefined) return false;
  if (hasClashMarks(current)) {
    throw new PurlinError(
      `${path} still has a clash. Settle the lines between <<<<<<< and >>>>>>>.\n\nNothing was written.`,
    );
  }
  const base = withPlainEndings(await formatFile(root, path, from));
  const next = withPlainEndings(await formatFile(root, path, to));

  const copy = mergeFile(path, { mine: await formatIfValid(root, path, generated), base, next });
  if (copy.isClean) records.saveBase(path, await formatIfValid(root, path, copy.text));
  const mine = withPlainEndings(current);
  const { text, isClean } = mergeFile(path, { mine, base, next });
  if (!isClean || text === mine) return isClean;
  workspace.write(path, withEndingsOf(current, await formatLike(root, path, mine, text)));
  return true;
}
