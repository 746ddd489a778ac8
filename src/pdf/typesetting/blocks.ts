import { gap, Row, Stack, type Box, type RowLook } from './boxes.js';

/** Content whose width is still to be chosen. */
export interface Block {
  /** The width of its longest word. */
  narrowest: number;
  /** Its width if no line were broken. */
  widest: number;
  /** The space that it wants above and below. Where two meet, the larger counts. */
  before?: number;
  after?: number;
  layOut(width: number): Box;
}

/** No text is set in less, so that a few letters always fit. */
export const NARROWEST_TEXT = 24;

export const largest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), 0);
export const sumOf = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

export function flow(blocks: readonly Block[]): Block {
  if (blocks.length === 1) return blocks[0];
  return {
    narrowest: largest(blocks.map(({ narrowest }) => narrowest)),
    widest: largest(blocks.map(({ widest }) => widest)),
    before: blocks[0]?.before,
    after: blocks.at(-1)?.after,
    layOut: (width) =>
      new Stack(
        blocks.flatMap((block, index) => {
          const space = index === 0 ? 0 : Math.max(blocks[index - 1].after ?? 0, block.before ?? 0);
          return space > 0 ? [gap(space), block.layOut(width)] : [block.layOut(width)];
        }),
      ),
  };
}

export function spaced(block: Block, before = 0, after = 0): Block {
  return { ...block, before: Math.max(before, block.before ?? 0), after: Math.max(after, block.after ?? 0) };
}

export interface Inset {
  left: number;
  right: number;
  /** Stands in the wider margin, beside the first line. */
  marker?: Block;
  look?(width: number): RowLook;
}

/** With margins at its sides, for as long as those leave room for text. */
export function inset(block: Block, { left, right, marker, look }: Inset): Block {
  return {
    ...block,
    narrowest: block.narrowest + left + right,
    widest: block.widest + left + right,
    layOut(width) {
      if (width - left - right < 3 * NARROWEST_TEXT)
        return flow(marker ? [marker, block] : [block]).layOut(width);
      const cells = [
        { x: left > right ? 0 : width - right, box: marker?.layOut(Math.max(left, right)) },
        { x: left, box: block.layOut(width - left - right) },
      ];
      return new Row(cells, { flows: true, ...look?.(width) });
    },
  };
}

const COLUMN_GAP = 18;

/** In `count` equal columns, row by row. */
export function inColumns(blocks: readonly Block[], count: number, isRightToLeft: boolean): Block {
  const rows = Array.from({ length: Math.ceil(blocks.length / count) }, (_, index): Block => {
    const cells = blocks.slice(index * count, (index + 1) * count);
    return {
      narrowest: largest(cells.map(({ narrowest }) => narrowest)) * count + COLUMN_GAP * (count - 1),
      widest: largest(cells.map(({ widest }) => widest)) * count + COLUMN_GAP * (count - 1),
      after: 8,
      layOut(width) {
        const step = (width + COLUMN_GAP) / count;
        if (step - COLUMN_GAP < NARROWEST_TEXT) return flow(cells).layOut(width);
        return new Row(
          cells.map((cell, place) => ({
            x: step * (isRightToLeft ? count - 1 - place : place),
            box: cell.layOut(step - COLUMN_GAP),
          })),
        );
      },
    };
  });
  return flow(rows);
}
