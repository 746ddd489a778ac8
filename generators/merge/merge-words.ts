import { diff3Merge } from 'node-diff3';
import type { Versions } from './clash.js';

const WORD = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[\p{L}\p{N}_$]+|\s+|./gu;

/** One line that both sides may have changed. Undefined when they changed the same or neighbouring words. */
export function mergeWords({ mine, base, next }: Versions<string>): string | undefined {
  const wordsOf = (line: string): string[] => line.match(WORD) ?? [];
  const regions = diff3Merge(wordsOf(mine), wordsOf(base), wordsOf(next));
  return regions.some(({ conflict }) => conflict) ? undefined : regions.flatMap(({ ok }) => ok).join('');
}
