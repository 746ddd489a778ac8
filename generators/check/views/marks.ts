// A view's translation carries its own position map: a comment before a token holds its offset in the view.

const MARK = /\/\*@(\d+)\*\//g;

export function mark(offset: number): string {
  return `/*@${offset}*/`;
}

/** A string literal that nothing in it can turn into a mark. */
export function quote(text: string): string {
  return JSON.stringify(text).replaceAll('*', '\\u002a');
}

/** The offset in the view for a position in its translation. */
export function offsetAt(code: string, position: number): number {
  return Number([...code.slice(0, position).matchAll(MARK)].at(-1)?.[1] ?? 0);
}
