/** The user's file, what was generated last time, and what is generated now. */
export interface Versions<T> {
  mine: T;
  base: T;
  next: T;
}

export function markClash(mine: string[], next: string[]): string[] {
  return ['<<<<<<< yours', ...mine, '=======', ...next, '>>>>>>> generated'];
}

export function hasClashMarks(text: string): boolean {
  return /^<{7} /m.test(text) && /^>{7} /m.test(text);
}
