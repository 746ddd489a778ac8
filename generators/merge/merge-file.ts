import { hasClashMarks, type Versions } from './clash.js';
import { settleItems } from './items.js';
import { mergeLines } from './merge-lines.js';

const ENTRY = String.raw`(?:'[^'\n,]*'|"[^"\n,]*"|[\p{L}\p{N}_$]+(?: [\p{L}\p{N}_$]+)*)`;
/** An array of plain values, or the names of an import. */
const FLAT_LIST = new RegExp(
  String.raw`(= \[|^import (?:type )?\{)(\s*(?:${ENTRY}\s*,\s*)*(?:${ENTRY}\s*)?)([\]}])`,
  'gmu',
);

/** Carries what the generator changed over into the user's file. All three have plain line endings. */
export function mergeFile(
  path: string,
  { mine, base, next }: Versions<string>,
): { text: string; isClean: boolean } {
  const isCode = /\.[cm]?[jt]s$/.test(path);
  // The formatter puts a list on one line or on many, as it fits. It is merged with one entry a line.
  const layouts = new Map<string, string>();
  const linesOf = (text: string): string[] => (isCode ? spreadLists(text, layouts) : text).split('\n');

  const versions = { base: linesOf(base), next: linesOf(next), mine: linesOf(mine) };
  const merged = mergeLines(settleItems(versions)).join('\n');
  return { text: isCode ? gatherLists(merged, layouts) : merged, isClean: !hasClashMarks(merged) };
}

function spreadLists(text: string, layouts: Map<string, string>): string {
  return text.replace(FLAT_LIST, (list, open: string, inside: string, close: string) => {
    const spread = [open, ...entriesOf(inside).map((entry) => `  ${entry},`), close].join('\n');
    layouts.set(spread, list);
    return spread;
  });
}

function gatherLists(text: string, layouts: Map<string, string>): string {
  return text.replace(FLAT_LIST, (spread, open: string, inside: string, close: string) => {
    const space = close === '}' ? ' ' : '';
    return layouts.get(spread) ?? `${open}${space}${entriesOf(inside).join(', ')}${space}${close}`;
  });
}

function entriesOf(inside: string): string[] {
  return inside
    .split(',')
    .map((entry) => entry.trim())
    .filter(Boolean);
}
