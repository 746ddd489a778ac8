import { markClash, type Versions } from './clash.js';
import { mergeWords } from './merge-words.js';

/** Lines that stand for one property each. What they capture stays the same when they are restyled or moved. */
const ITEMS = [
  // {{ field(model, "name", rows=3) }}
  /\{\{-?\s*(?<kind>\w+)\(\s*(?:[\w.]+\s*,\s*)?["'](?<name>[^"']+)["'].*\}\}/u,
  // name: column.text(),
  /^\s*(?<name>[\p{L}\p{N}_$]+): (?<kind>column|relation)\..*\),$/u,
  // 'name',
  /^\s*["']?(?<name>[\p{L}\p{N}_$.]+)["']?,$/u,
];

/** `field name`, for a line that is an item of a list. */
export function itemOf(line: string): string | undefined {
  const groups = ITEMS.map((pattern) => pattern.exec(line)?.groups).find(Boolean);
  return groups && `${groups.kind ?? 'entry'} ${groups.name}`;
}

/**
 * Merges each item with itself, wherever it stands in each version, and puts the result into all three.
 * What is left for a merge by position is where things go, and the lines that are no items.
 */
export function settleItems(versions: Versions<string[]>): Versions<string[]> {
  const [mine, base, next] = [versions.mine, versions.base, versions.next].map((lines) => new Items(lines));
  for (const item of new Set([...base.names, ...next.names])) {
    if ([mine, base, next].some((version) => version.isRepeated(item))) continue;
    const [own, old, fresh] = [mine, base, next].map((version) => version.get(item));

    if (old === undefined) {
      if (own !== undefined) next.set(item, []);
    } else if (own === undefined) {
      // The user took it out, unless they have only rewritten it beyond recognition.
      if (!mine.mentions(item)) for (const version of [base, next]) version.set(item, []);
    } else if (fresh === undefined) {
      if (next.mentions(item)) continue;
      mine.set(item, own.trim() === old.trim() ? [] : markClash([own], []));
      base.set(item, []);
    } else {
      const merged = mergeWords({ mine: own, base: old, next: fresh });
      if (merged !== undefined) for (const version of [mine, base, next]) version.set(item, [merged]);
    }
  }

  // Where both have changed the order, the user's stands.
  const shared = base.names.filter((item) => [mine, base, next].every((version) => version.isOnce(item)));
  if (mine.names.filter((item) => shared.includes(item)).join() !== shared.join()) next.arrange(shared);
  return { mine: mine.lines, base: base.lines, next: next.lines };
}

class Items {
  private rows: { text: string; item?: string }[];

  constructor(lines: string[]) {
    this.rows = lines.map((text) => ({ text, item: itemOf(text) }));
  }

  get lines(): string[] {
    return this.rows.map(({ text }) => text);
  }

  get names(): string[] {
    return this.rows.flatMap(({ item }) => item ?? []);
  }

  isOnce(item: string): boolean {
    return this.get(item) !== undefined && !this.isRepeated(item);
  }

  isRepeated(item: string): boolean {
    return this.rows.filter((row) => row.item === item).length > 1;
  }

  get(item: string): string | undefined {
    return this.rows.find((row) => row.item === item)?.text;
  }

  /** Whether a line has the item's name in some other form: spread over several lines, or in other markup. */
  mentions(item: string): boolean {
    const [kind, ...words] = item.split(' ');
    const name = words.join(' ').replace(/[^\p{L}\p{N}]/gu, '.');
    const isMapping = kind === 'column' || kind === 'relation';
    const pattern = new RegExp(`["']${name}["']${isMapping ? `|^\\s*${name}: ${kind}\\.` : ''}`, 'u');
    return this.rows.some(({ text }) => pattern.test(text));
  }

  set(item: string, lines: string[]): void {
    const rows = lines.map((text) => ({ text, item: lines.length === 1 ? item : undefined }));
    this.rows = this.rows.flatMap((row) => (row.item === item ? rows : row));
  }

  /** Puts some items in this order, in the places that they have now. */
  arrange(order: string[]): void {
    const sorted = order.flatMap((item) => this.rows.filter((row) => row.item === item));
    this.rows = this.rows.map((row) => (order.includes(row.item ?? '') ? (sorted.shift() ?? row) : row));
  }
}
