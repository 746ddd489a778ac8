export const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
export const SPREADSHEET = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\r': '&#13;',
};
const FORBIDDEN = String.raw`\0-\x08\v\f\x0E-\x1F\uFFFE\uFFFF`;
const LIKE_AN_ESCAPE = String.raw`x[\dA-Fa-f]{1,4}[_${FORBIDDEN}]`;
const SPECIAL = new RegExp(String.raw`[&<>"\r${FORBIDDEN}\p{Cs}]|_(?=${LIKE_AN_ESCAPE})`, 'gu');
const INSIDE_AN_ESCAPE = new RegExp(`(?<=_)(?=${LIKE_AN_ESCAPE})`);

/** A workbook spells what XML cannot hold as `_x0001_`, so text that looks like that has its `_` spelled so too. */
export function escaped(text: string): string {
  return text.replace(SPECIAL, (character) => {
    if (/\p{Cs}/u.test(character)) return '\uFFFD';
    return ENTITIES[character] ?? `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  });
}

/** The content of a string cell. Some readers undo no escapes, so text like `_x0041_` is split into runs instead. */
export function stringXml(text: string): string {
  const element = (run: string): string =>
    `<t${/^\s|\s$|[\n\t]| {2}/.test(run) ? ' xml:space="preserve"' : ''}>${escaped(run)}</t>`;
  const runs = text.includes('_x') ? text.split(INSIDE_AN_ESCAPE) : [text];
  return runs.length === 1 ? element(text) : runs.map((run) => `<r>${element(run)}</r>`).join('');
}
