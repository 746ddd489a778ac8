export const TOKEN = new RegExp(
  [
    /--[^\n]*|\/\*[\s\S]*?\*\//,
    /[xX]?'(?:[^']|'')*'/,
    /"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]/,
    /[\d.]+[eE][+-]\d+|\d*\.\d+|\d+\.|[\w$\u0080-\uffff]+/,
    /\S/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);

/** SQLite ignores the case of ASCII letters in names. */
export function sameName(one: string, other: string): boolean {
  const fold = (name: string): string => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  return fold(one) === fold(other);
}

/** Every word, name, literal and sign of some SQL, with its place. */
export function wordsOf(sql: string): { text: string; index: number }[] {
  const words = [...sql.matchAll(TOKEN)].map(({ 0: text, index }) => ({ text, index }));
  return words.filter(({ text }) => !/^(--|\/\*)/.test(text));
}

export function unquote(token: string): string {
  const mark = token[0];
  if (mark === '[') return token.slice(1, -1);
  return '"\'`'.includes(mark) ? token.slice(1, -1).replaceAll(mark + mark, mark) : token;
}
