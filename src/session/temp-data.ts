export type TempEntry = [key: string, json: string, expiresAt: number];

/** Long enough for any redirect; short enough that a message nobody read does not surface out of the blue. */
export const TEMP_DATA_SECONDS = 300;

/** Values for a later request, which go once they have been read. Keys ignore case; values are stored as JSON. */
export class TempData {
  private readonly entries = new Map<string, TempEntry>();
  private readonly read = new Set<string>();
  private readonly kept = new Set<string>();

  get<T = unknown>(key: string): T | undefined {
    this.read.add(key.toLowerCase());
    return this.peek(key);
  }

  /** Reads without using it up. */
  peek<T = unknown>(key: string): T | undefined {
    const entry = this.entries.get(key.toLowerCase());
    return entry && (JSON.parse(entry[1]) as T);
  }

  /** Saves an entry, or all that are present now, for one more read. */
  keep(key?: string): void {
    for (const name of key === undefined ? this.entries.keys() : [key.toLowerCase()]) this.kept.add(name);
  }

  set(key: string, value: unknown): void {
    this.entries.set(key.toLowerCase(), [
      key,
      JSON.stringify(value ?? null),
      Date.now() + TEMP_DATA_SECONDS * 1000,
    ]);
    this.read.delete(key.toLowerCase());
  }

  delete(key: string): void {
    this.entries.delete(key.toLowerCase());
  }

  has(key: string): boolean {
    return this.entries.has(key.toLowerCase());
  }

  keys(): string[] {
    return [...this.entries.values()].map(([key]) => key);
  }

  /** Reads every entry. */
  *[Symbol.iterator](): Generator<[string, unknown]> {
    for (const key of this.keys()) yield [key, this.get(key)];
  }

  /** @internal */
  restore(entries: readonly TempEntry[]): void {
    for (const entry of entries) if (entry[2] > Date.now()) this.entries.set(entry[0].toLowerCase(), entry);
  }

  /** @internal */
  remaining(): TempEntry[] {
    return [...this.entries]
      .filter(([key]) => !this.read.has(key) || this.kept.has(key))
      .map(([, entry]) => entry);
  }
}
