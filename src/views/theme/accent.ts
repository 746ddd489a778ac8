type Color = number[];

const [BLACK, WHITE] = ['#000', '#fff'].map(read);
/** A little above the 4.5 of WCAG AA, so that a theme may tint its surfaces. */
const CONTRAST = 5;

/** From variables.css: each scheme's surface, and the background on which the accent stands out least. */
const LIGHT = { surface: WHITE, hardest: read('#eceff3'), tint: 0.1, towards: BLACK };
const DARK = { surface: read('#19222c'), hardest: read('#2a3440'), tint: 0.16, towards: WHITE };

export function isColor(text: unknown): boolean {
  return typeof text === 'string' && /^#([\da-f]{3}){1,2}$/i.test(text);
}

/** The accent's properties for both schemes. `html:root` lets the option win over a theme's stylesheet. */
export function accentStyles(accent: string): string {
  const [light, dark] = [LIGHT, DARK].map((scheme) => `html:root{${propertiesFor(read(accent), scheme)}}`);
  return `${light}@media (prefers-color-scheme:dark){${dark}}\n`;
}

/** For paper and mail. The default is that of variables.css. */
export function accentOnWhite(accent = '#1c5bbf'): string {
  return write(shadesOf(read(accent), LIGHT).accent);
}

function propertiesFor(wanted: Color, scheme: typeof LIGHT): string {
  const { accent, soft } = shadesOf(wanted, scheme);
  return `--accent:${write(accent)};--accent-soft:${write(soft)};--on-accent:${write(scheme.surface)}`;
}

function shadesOf(
  wanted: Color,
  { surface, hardest, tint, towards }: typeof LIGHT,
): Record<'accent' | 'soft', Color> {
  const soft = mix(surface, wanted, tint);
  let accent = wanted;
  for (let step = 1; step <= 100 && [soft, hardest].some((back) => contrast(accent, back) < CONTRAST); step++)
    accent = mix(wanted, towards, step / 100);
  return { accent, soft };
}

function mix(from: Color, to: Color, share: number): Color {
  return from.map((channel, index) => Math.round(channel + (to[index] - channel) * share));
}

function contrast(one: Color, other: Color): number {
  const [darker, lighter] = [one, other].map(luminanceOf).sort((a, b) => a - b);
  return (lighter + 0.05) / (darker + 0.05);
}

function luminanceOf(color: Color): number {
  const [red, green, blue] = color
    .map((channel) => channel / 255)
    .map((share) => (share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

function read(hex: string): Color {
  const digits = hex.length === 4 ? hex.replace(/\w/g, '$&$&') : hex;
  return [1, 3, 5].map((at) => parseInt(digits.slice(at, at + 2), 16));
}

function write(color: Color): string {
  return `#${color.map((channel) => channel.toString(16).padStart(2, '0')).join('')}`;
}
