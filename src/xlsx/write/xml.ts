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
const SPECIAL = new RegExp(String.raw`[&<>"\r${FORBIDDEN}\p{Cs}]|_(?=x[\dA-Fa-f]{1,4}[_${FORBIDDEN}])`, 'gu');

/** A workbook spells what XML cannot hold as `_x0001_`, so text that looks like that has its `_` spelled so too. */
export function escaped(text: string): string {
  return text.replace(SPECIAL, (character) => {
    if (/\p{Cs}/u.test(character)) return '\uFFFD';
    return ENTITIES[character] ?? `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  });
}
