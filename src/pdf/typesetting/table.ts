import { flow, largest, NARROWEST_TEXT, spaced, sumOf, type Block } from './blocks.js';
import { Row, Stack, whole, type Box } from './boxes.js';
import type { Canvas } from './canvas.js';
import { COLORS, lengthOf } from './style.js';

export interface Cell {
  content: Block;
  /** The first of the columns that it covers, and how many those are. */
  column: number;
  span: number;
  width?: string;
}

export interface TableRow {
  cells: Cell[];
  part: 'head' | 'body' | 'foot';
}

export interface TableLook {
  /** No rules, no shading and little padding. */
  isPlain: boolean;
  isRightToLeft: boolean;
}

interface Column {
  narrowest: number;
  widest: number;
  width?: string;
}

/** As wide as the room that it is given. Its heading is repeated on each page. */
export function table(
  rows: readonly TableRow[],
  { isPlain, isRightToLeft }: TableLook,
  canvas: Canvas,
): Block {
  const [side, padding] = isPlain ? [4, 1] : [6, 4.5];
  const columns = columnsOf(rows, 2 * side);
  // A plain table's text lines up with the text around it.
  const overhang = isPlain ? side : 0;

  const rowBox = ({ cells, part }: TableRow, edges: readonly number[]): Box => {
    const width = edges[columns.length];
    const placed = cells.map(({ content, column, span }) => {
      const [from, to] = [edges[column], edges[column + span]];
      return {
        x: (isRightToLeft ? width - to : from) + side - overhang,
        box: content.layOut(to - from - 2 * side),
      };
    });
    const background = (x: number, y: number, height: number): void => {
      if (part === 'head') canvas.fill(x, y, width, height, COLORS.shade);
      else canvas.fill(x, y + height - 0.5, width, 0.5, COLORS.rule);
    };
    return new Row(placed, { padding, background: isPlain ? undefined : background });
  };

  return {
    narrowest: sumOf(columns.map(({ narrowest }) => narrowest)),
    widest: sumOf(columns.map(({ widest }) => widest)),
    layOut(width) {
      const least = NARROWEST_TEXT / 2 + 2 * side;
      // Where the columns cannot stand side by side, each cell gets its own lines.
      if (columns.length * least > width)
        return flow(rows.map(({ cells }) => spaced(flow(cells.map(({ content }) => content)), 0, 8))).layOut(
          width,
        );
      const edges = [0];
      for (const each of widthsOf(columns, width + 2 * overhang, least))
        edges.push(edges[edges.length - 1] + each);
      const [head, body, foot] = (['head', 'body', 'foot'] as const).map((part) =>
        rows.filter((row) => row.part === part).map((row) => rowBox(row, edges)),
      );
      const below = foot.length > 0 ? [...body, whole(new Stack(foot))] : body;
      return below.length > 0 && head.length > 0
        ? new Stack(below, new Stack(head))
        : new Stack([...head, ...below]);
    },
  };
}

function columnsOf(rows: readonly TableRow[], padding: number): Column[] {
  const cells = rows.flatMap((row) => row.cells);
  const count = largest(cells.map(({ column, span }) => column + span));
  const columns = Array.from({ length: count }, (): Column => ({ narrowest: 0, widest: 0 }));
  for (const { content, column, span, width } of cells) {
    for (const each of columns.slice(column, column + span)) {
      each.narrowest = Math.max(each.narrowest, (content.narrowest + padding) / span);
      if (span === 1) each.width ??= width;
      each.widest = Math.max(each.widest, each.narrowest, span === 1 ? content.widest + padding : 0);
    }
  }
  return columns;
}

/** Short columns, such as amounts and dates, stay on one line. The long ones share what is left. */
function widthsOf(columns: readonly Column[], total: number, least: number): number[] {
  const given = columns.map(({ width }) => lengthOf(width, total));
  const ideal = columns.map(({ widest }, index) => Math.max(least, given[index] ?? widest));
  const floors = columns.map(({ narrowest }, index) =>
    given[index] || ideal[index] <= total / columns.length ? ideal[index] : Math.max(least, narrowest),
  );
  if (sumOf(floors) > total) return capped(floors, total);
  if (sumOf(ideal) > total)
    return widened(
      floors,
      ideal.map((width, index) => width - floors[index]),
      total,
    );
  const free = ideal.map((width, index) => (given[index] ? 0 : width));
  return widened(ideal, sumOf(free) > 0 ? free : ideal, total);
}

function widened(widths: readonly number[], shares: readonly number[], total: number): number[] {
  const perShare = (total - sumOf(widths)) / sumOf(shares);
  return widths.map((width, index) => width + shares[index] * perShare);
}

/** Only the widest give way, so that one long word does not break every number. */
function capped(widths: readonly number[], total: number): number[] {
  let [left, count] = [total, widths.length];
  for (const width of widths.toSorted((a, b) => a - b)) {
    if (width > left / count) break;
    left -= width;
    count--;
  }
  return widths.map((width) => Math.min(width, left / count));
}
