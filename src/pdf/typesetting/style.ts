export const MM = 72 / 25.4;

export const COLORS = { text: '#1b2430', muted: '#5b6675', rule: '#d5dae1', shade: '#f1f3f6' };

/** How text is set. An element hands it down to those inside it. */
export interface Style {
  size: number;
  color: string;
  align: 'start' | 'left' | 'center' | 'right';
  /** By default, that of a paragraph's first letter. */
  direction?: 'ltr' | 'rtl';
  bold?: boolean;
  italic?: boolean;
  monospace?: boolean;
  underline?: boolean;
  strike?: boolean;
  /** Above the baseline, as a share of the size. */
  rise?: number;
  link?: string;
  /** Which white space is printed as it is written. */
  keeps?: 'lines' | 'all';
  hasPageNumbers?: boolean;
}

export const BODY: Style = { size: 9.5, color: COLORS.text, align: 'start' };

type Look = Partial<Style> & { isAccented?: boolean };

const heading = (size: number): Look => ({ size, bold: true });

const OF_TAGS = new Map<string, Look>(
  Object.entries({
    h1: { ...heading(20), isAccented: true },
    h2: heading(12.5),
    h3: heading(10.5),
    h4: heading(9.5),
    h5: heading(9.5),
    h6: heading(9.5),
    b: { bold: true },
    strong: { bold: true },
    mark: { bold: true },
    th: { bold: true },
    caption: { bold: true },
    i: { italic: true },
    em: { italic: true },
    u: { underline: true },
    ins: { underline: true },
    s: { strike: true },
    del: { strike: true },
    small: { size: 8 },
    dt: { size: 8, color: COLORS.muted },
    sub: { size: 7, rise: -0.25 },
    sup: { size: 7, rise: 0.5 },
    code: { monospace: true, size: 8.5 },
    pre: { monospace: true, size: 8.5, keeps: 'all' },
  }),
);

const OF_CLASSES = new Map<string, Look>(
  Object.entries({
    left: { align: 'left' },
    center: { align: 'center' },
    right: { align: 'right' },
    bold: { bold: true },
    small: { size: 8 },
    large: { size: 13 },
    muted: { color: COLORS.muted },
    accent: { isAccented: true },
    multiline: { keeps: 'lines' },
    'page-numbers': { hasPageNumbers: true },
  }),
);

export function styleOf(
  tag: string,
  attributes: Record<string, string>,
  outer: Style,
  accent: string,
): Style {
  const { dir, href = '' } = attributes;
  const looks = [OF_TAGS.get(tag), ...classesOf(attributes).map((name) => OF_CLASSES.get(name))];
  if (dir === 'ltr' || dir === 'rtl') looks.push({ direction: dir });
  if (tag === 'a' && /^(https?|mailto|tel):/i.test(href) && URL.canParse(href))
    looks.push({ link: new URL(href).href, isAccented: true });
  return looks.reduce<Style>(
    (style, look) => (look ? { ...style, ...look, ...(look.isAccented && { color: accent }) } : style),
    outer,
  );
}

export function classesOf(attributes: Record<string, string>): string[] {
  return attributes.class?.split(/\s+/) ?? [];
}

/** `40mm`, `25%` of `whole`, or CSS pixels. */
export function lengthOf(text: string | undefined, whole: number): number | undefined {
  const [, amount, unit] = /^(\d{1,5}(?:\.\d+)?)(mm|%|px)?$/.exec(text ?? '') ?? [];
  return Number(amount) * (unit === 'mm' ? MM : unit === '%' ? whole / 100 : 0.75) || undefined;
}

/** How far in something must start to be aligned, where it leaves `spare` room. */
export function offsetFor({ align, direction }: Style, spare: number): number {
  const side = align === 'start' && direction === 'rtl' ? 'right' : align;
  return side === 'right' ? spare : side === 'center' ? spare / 2 : 0;
}
