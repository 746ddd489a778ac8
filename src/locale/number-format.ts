const PROBES = ['0', '1234', '12345.678', '1234567890123.5'];
const PLAIN = /^(?:0|[1-9]\d*)(?:\.\d+)?$/;

/** Formats a number, or a decimal's text, with at least `places` decimal places and with every digit that it has. */
export function numberFormat(tag: string, places: number): (value: number | string) => string {
  const intl = (least: number): Intl.NumberFormat =>
    new Intl.NumberFormat(tag, { minimumFractionDigits: least, maximumFractionDigits: 20 });
  const [general, whole] = [intl(places), intl(0)];
  const markOf = (kind: string): string =>
    whole.formatToParts(12345.5).find(({ type }) => type === kind)?.value ?? '';
  const [group, point] = [markOf('group'), markOf('decimal')];
  const inThrees = (text: string, end: number): string => {
    let spelled = end < text.length ? point + text.slice(end + 1) : '';
    for (; end > 3; end -= 3) spelled = group + text.slice(end - 3, end) + spelled;
    return text.slice(0, end) + spelled;
  };
  const format = (value: number | string): string => general.format(value as number);
  if (PROBES.some((text) => inThrees(text, wholeDigitsIn(text)) !== whole.format(Number(text))))
    return format;

  // Intl is slow for a table full of numbers, and most languages only put marks between the digits.
  return (value) => {
    const text = Object.is(value, -0) ? '-0' : String(value);
    const end = wholeDigitsIn(text);
    return Math.max(0, text.length - end - 1) === places && PLAIN.test(text)
      ? inThrees(text, end)
      : format(value);
  };
}

function wholeDigitsIn(text: string): number {
  const point = text.indexOf('.');
  return point < 0 ? text.length : point;
}
