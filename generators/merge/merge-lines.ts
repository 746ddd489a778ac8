import { diffIndices } from 'node-diff3';
import { markClash, type Versions } from './clash.js';
import { itemOf } from './items.js';
import { mergeWords } from './merge-words.js';

const QUOTED_OR_COMMENT = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\/\/.*/g;

/** One side's `lines` in place of the base's from `start` up to `end`. */
interface Edit {
  side: 'mine' | 'next';
  start: number;
  end: number;
  lines: string[];
}

/** Unlike git, this takes edits on neighbouring lines to be independent: only those that overlap can clash. */
export function mergeLines(versions: Versions<string[]>): string[] {
  const { base } = versions;
  const edits = [...editsOf('mine', base, versions.mine), ...editsOf('next', base, versions.next)];
  const merged: string[] = [];
  let position = 0;
  for (const group of overlapping(edits)) {
    const start = group[0].start;
    const end = Math.max(...group.map((edit) => edit.end));
    const as = (side: Edit['side']): string[] =>
      apply(
        base,
        start,
        end,
        group.filter((edit) => edit.side === side),
      );
    const region = { mine: as('mine'), base: base.slice(start, end), next: as('next') };
    merged.push(
      ...base.slice(position, start),
      ...(settle(region, group) ?? markClash(region.mine, region.next)),
    );
    position = end;
  }
  return [...merged, ...base.slice(position)];
}

function settle({ mine, base, next }: Versions<string[]>, edits: Edit[]): string[] | undefined {
  if (edits.length === 1) return edits[0].lines;
  if (mine.join('\n') === next.join('\n')) return mine;
  if (base.length === 0) {
    // Two additions that start alike are two tries at one thing.
    const opening = (lines: string[]): string | undefined =>
      lines.map(identityOf).find((line) => /\p{L}/u.test(line));
    if (opening(mine) === opening(next)) return undefined;
    // What the user opens here is for the lines below, so it stays next to them.
    return opensBlock(mine) ? [...next, ...mine] : [...mine, ...next];
  }
  const generated = edits.filter(({ side }) => side === 'next');
  if (base.every(itemOf) && generated.every(({ start, end }) => start === end)) {
    return [...mine, ...generated.flatMap(({ lines }) => lines)];
  }
  if (mine.length !== base.length || next.length !== base.length) return undefined;
  const lines = base.map((line, index) => mergeWords({ mine: mine[index], base: line, next: next[index] }));
  return lines.every((line) => line !== undefined) ? lines : undefined;
}

/** Whether the lines of a view leave an element or a tag such as `{% if %}` open. */
function opensBlock(lines: string[]): boolean {
  const text = lines.join('\n');
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  return (
    count(/\{%-?\s*(if|for|call)\b|<(div|fieldset|section|details)\b/g) >
    count(/\{%-?\s*end(if|for|call)\b|<\/(div|fieldset|section|details)>/g)
  );
}

/** A line that was only indented anew, or an item that was only restyled, is an edit of its own. */
function editsOf(side: Edit['side'], base: string[], lines: string[]): Edit[] {
  const edits: Edit[] = [];
  let [position, shift] = [0, 0];
  const compareUpTo = (end: number): void => {
    for (; position < end; position++) {
      const line = lines[position + shift];
      if (line !== base[position]) edits.push({ side, start: position, end: position + 1, lines: [line] });
    }
  };
  for (const { buffer1, buffer2 } of diffIndices(identitiesOf(base), identitiesOf(lines))) {
    const [[start, removed], [from, added]] = [buffer1, buffer2];
    compareUpTo(start);
    edits.push({ side, start, end: start + removed, lines: lines.slice(from, from + added) });
    position += removed;
    shift += added - removed;
  }
  compareUpTo(base.length);
  return edits;
}

/** A closing bracket or a blank line is told by its depth too, or the end of a class could pass for that of a method. */
function identitiesOf(lines: string[]): string[] {
  let depth = 0;
  return lines.map((line) => {
    const code = line.replace(QUOTED_OR_COMMENT, '');
    depth += code.split(/[([{]/).length - code.split(/[)\]}]/).length;
    return /[\p{L}\p{N}]/u.test(line) ? identityOf(line) : `${depth}${identityOf(line)}`;
  });
}

/** Prefixed, since the diff keeps lines as the keys of an object. */
function identityOf(line: string): string {
  return ` ${itemOf(line) ?? line.trim()}`;
}

function overlapping(edits: Edit[]): Edit[][] {
  const groups: Edit[][] = [];
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    const group = groups.at(-1);
    const overlaps = (other: Edit): boolean => edit.start < other.end || edit.end === other.start;
    if (group?.some(overlaps)) group.push(edit);
    else groups.push([edit]);
  }
  return groups;
}

function apply(base: string[], start: number, end: number, edits: Edit[]): string[] {
  const lines: string[] = [];
  let position = start;
  for (const edit of edits) {
    lines.push(...base.slice(position, edit.start), ...edit.lines);
    position = edit.end;
  }
  return [...lines, ...base.slice(position, end)];
}
