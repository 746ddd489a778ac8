import { currentLimits } from '../support/limits.js';

/** Starts the name of a look-up's search box. */
export const SEARCH_PREFIX = '_find.';

export const LONGEST_NAME = 200;

/** The structure in a form's names: what is posted under `address.`, and which indexes `lines[…]` has. */
export class PostedNames {
  private readonly holders = new Set<string>();
  private readonly indexes = new Map<string, Map<string, string>>();

  constructor(names: Iterable<string>) {
    for (const name of names) if (name.length <= LONGEST_NAME) this.add(name);
  }

  hasUnder(name: string): boolean {
    return this.holders.has(name.toLowerCase());
  }

  /** Numbers in order, with whatever gaps; then other indexes as they came. */
  indexesOf(name: string): string[] {
    const all = [...(this.indexes.get(name.toLowerCase())?.values() ?? [])];
    const isNumber = (index: string): boolean => /^\d+$/.test(index);
    return [
      ...all.filter(isNumber).sort((a, b) => Number(a) - Number(b)),
      ...all.filter((index) => !isNumber(index)),
    ];
  }

  private add(name: string): void {
    let depth = 0;
    for (const { 1: index, index: position } of name.matchAll(/\.|\[([\w-]{1,64})\]/g)) {
      if (++depth > currentLimits().nesting) return;
      const holder = name.slice(0, position).toLowerCase();
      this.holders.add(holder);
      if (index === undefined) continue;
      this.indexes.set(
        holder,
        (this.indexes.get(holder) ?? new Map<string, string>()).set(index.toLowerCase(), index),
      );
    }
  }
}
