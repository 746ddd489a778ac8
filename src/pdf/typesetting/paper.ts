import { PurlinError } from '../../support/errors.js';
import type { Canvas } from './canvas.js';
import { MM } from './style.js';

/** In millimetres. */
const SIZES = new Map([
  ['a3', [297, 420]],
  ['a4', [210, 297]],
  ['a5', [148, 210]],
  ['a6', [105, 148]],
  ['letter', [215.9, 279.4]],
  ['legal', [215.9, 355.6]],
]);

/** From the `<meta>` tags of these names. */
export function paperOf(name: string, margin: string | undefined): Canvas['paper'] {
  const [, size = '', across, down, turn] =
    /^(?:([a-z]+\d?)|(\d{2,4})x(\d{2,4})mm)( landscape)?$/.exec(name.trim().toLowerCase()) ?? [];
  const sides = across ? [Number(across), Number(down)] : SIZES.get(size);
  if (!sides)
    throw new PurlinError(
      `There is no paper "${name}". Give A3, A4, A5, A6, Letter, Legal or a size such as 100x150mm, and add " landscape" to turn it.`,
    );
  const [width, height] = turn ? sides.toReversed() : sides;
  const shortest = Math.min(width, height);
  const edge = margin ? Number(/^([\d.]+)mm$/.exec(margin)?.[1]) : Math.min(18, shortest / 11);
  if (!(edge <= shortest / 3))
    throw new PurlinError(`The margin is "${margin}", but must be like 15mm, and leave room on the paper.`);
  return { width: width * MM, height: height * MM, margin: edge * MM };
}
