const MOST_LISTED = 25;

/** "Did you mean ...?", or else what there is to choose from, after `lead`. */
export function suggest(name: string, known: Iterable<string>, lead?: string): string {
  const names = [...new Set(known)];
  const alike =
    nearest(name, names) ??
    names.find((other) => name.length > 3 && other.toLowerCase().endsWith(name.toLowerCase()));
  if (alike !== undefined) return `Did you mean "${alike}"?`;
  if (lead === undefined || names.length === 0) return '';
  return `${lead}: ${names.slice(0, MOST_LISTED).join(', ')}${names.length > MOST_LISTED ? ', ...' : '.'}`;
}

/** The name that `name` is most likely a slip for. */
export function nearest(name: string, known: Iterable<string>): string | undefined {
  const most = Math.max(1, Math.floor(name.replace(/.*[./]/, '').length / 3));
  const scored = [...known].map((other) => ({
    other,
    slips: distance(name.toLowerCase(), other.toLowerCase()),
  }));
  return scored.filter(({ slips }) => slips <= most).sort((a, b) => a.slips - b.slips)[0]?.other;
}

/** Levenshtein's, with two swapped letters as one slip. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, column) => column)];
  for (let i = 1; i <= a.length; i++) {
    rows[i] = [i];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      rows[i][j] = Math.min(
        rows[i - 1][j] + 1,
        rows[i][j - 1] + 1,
        rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
        isSwap ? rows[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return rows[a.length][b.length];
}
