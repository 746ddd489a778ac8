export type DecimalMark = '.' | ',';

const MARKS: Record<string, string> = {
  '−': '-',
  '–': '-',
  '－': '-',
  '＋': '+',
  '．': '.',
  '，': ',',
  '／': '/',
  '：': ':',
  '٫': '.',
  '٬': "'",
  '’': "'",
};

const SHAPES = { '.': shapeWith('\\.', ','), ',': shapeWith(',', '\\.') };

/** Digits of any script, and the marks that go with them, as ASCII. */
export function withPlainDigits(text: string): string {
  const visible = text.replace(/\p{Cf}/gu, '').replace(/\s+/g, ' ');
  return visible
    .replace(/[^ -~]/gu, (character) => MARKS[character] ?? digitOf(character) ?? character)
    .trim();
}

/** `1.234,5` with the mark `,` gives `1234.5`. Undefined when the text is no number in that spelling. */
export function invariantNumber(text: string, mark: DecimalMark): string | undefined {
  const parts = SHAPES[mark].exec(withPlainDigits(text))?.groups;
  if (!parts || !(parts.whole || parts.fraction)) return undefined;
  const { sign, whole, fraction, exponent = '' } = parts;
  return `${sign}${whole.replace(/\D/g, '')}${fraction ? `.${fraction}` : ''}${exponent}`;
}

/** Groups must be whole, in threes or in the Indian way, so that `1,5` is never read as 15. */
function shapeWith(point: string, comma: string): RegExp {
  const grouped = `[1-9]\\d{0,2}(?<mark>[${comma} '])(?:\\d{3}\\k<mark>)*\\d{3}|[1-9]\\d?(?:${comma}\\d\\d)+${comma}\\d{3}`;
  return new RegExp(
    `^(?<sign>[+-]?)(?<whole>${grouped}|\\d*)(?:${point}(?<fraction>\\d*))?(?<exponent>[eE][+-]?\\d+)?$`,
  );
}

/** Unicode keeps each script's digits together, from zero to nine. */
function digitOf(character: string): string | undefined {
  let steps = 0;
  while (/\p{Nd}/u.test(String.fromCodePoint(Math.max(0, character.codePointAt(0)! - steps)))) steps++;
  return steps > 0 ? String((steps - 1) % 10) : undefined;
}
