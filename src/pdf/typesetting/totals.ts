import { flow, largest, NARROWEST_TEXT, type Block } from './blocks.js';
import { Row, Stack, whole } from './boxes.js';
import type { Canvas } from './canvas.js';

const PADDING = 6;
const LEAST_WIDTH = 190;

/** Labels and sums at the far side of the page, under a table's last column. The last has a rule above it. */
export function totals(pairs: readonly [Block, Block][], isRightToLeft: boolean, canvas: Canvas): Block {
  const [labels, sums] = [0, 1].map((side) => largest(pairs.map((pair) => pair[side].widest)) + 2 * PADDING);
  return {
    narrowest: labels + sums,
    widest: labels + sums,
    layOut(room) {
      const width = Math.min(room, Math.max(LEAST_WIDTH, labels + sums));
      const labelWidth = width - Math.min(sums, width * 0.6);
      if (labelWidth < 2 * NARROWEST_TEXT) return flow(pairs.flat()).layOut(room);
      const left = isRightToLeft ? 0 : room - width;
      const [labelX, sumX] = isRightToLeft ? [width - labelWidth, 0] : [left, left + labelWidth];
      const rule = (x: number, y: number): void =>
        canvas.fill(x + left, y, width, 1, canvas.manuscript.accent);
      const rows = pairs.map(([label, sum], index) => {
        const cells = [
          { x: labelX + PADDING, box: label.layOut(labelWidth - 2 * PADDING) },
          { x: sumX + PADDING, box: sum.layOut(width - labelWidth - 2 * PADDING) },
        ];
        return new Row(cells, index === pairs.length - 1 ? { padding: 5, background: rule } : { padding: 3 });
      });
      return whole(new Stack(rows));
    },
  };
}
