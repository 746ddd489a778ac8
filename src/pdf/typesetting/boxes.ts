// What is laid out at a known width, and can be divided between pages. All lengths are in points.

export type Paint = (x: number, y: number) => void;

/** The part for this page, and the part for the next. */
export type Halves = [Box | undefined, Box | undefined];

export interface Box {
  readonly height: number;
  /** It is left out at the top of a page. */
  readonly isGap?: boolean;
  /** A page does not end with it. */
  readonly keepsWithNext?: boolean;
  readonly hasPageBreak?: boolean;
  /** With `must`, it is first on its page, so waiting for the next one would not help. */
  divide(room: number, must: boolean): Halves;
  draw: Paint;
}

/** What could be kept together is divided all the same when it is taller than this. */
const TALLEST_WHOLE = 160;

/** A line, a picture or a rule, which is never divided. */
export function solid(height: number, draw: Paint): Box {
  const box: Box = {
    height,
    draw,
    divide: (room, must) => (height <= room || must ? [box, undefined] : [undefined, box]),
  };
  return box;
}

export function gap(height: number): Box {
  return { height, isGap: true, draw() {}, divide: () => [undefined, undefined] };
}

export const pageBreak: Box = {
  height: 0,
  hasPageBreak: true,
  draw() {},
  divide: () => [undefined, undefined],
};

/** It moves to the next page whole, unless no page can hold it. */
export function whole(box: Box, keepsWithNext = false): Box {
  return {
    height: box.height,
    keepsWithNext,
    draw: (x, y) => box.draw(x, y),
    divide: (room, must) => (must ? box.divide(room, must) : [undefined, whole(box, keepsWithNext)]),
  };
}

/** Boxes under each other. */
export class Stack implements Box {
  readonly height: number;
  readonly hasPageBreak: boolean;

  constructor(
    private readonly boxes: readonly Box[],
    /** Stands above them on each page. */
    private readonly heading?: Box,
  ) {
    this.height = boxes.reduce((sum, { height }) => sum + height, heading?.height ?? 0);
    this.hasPageBreak = boxes.some((box) => box.hasPageBreak);
  }

  divide(room: number, must: boolean): Halves {
    const { boxes, heading } = this;
    // A heading that takes half of each page is shown once.
    if (must && heading && heading.height > room / 2)
      return new Stack([heading, ...boxes]).divide(room, must);
    let [left, count] = [room - (heading?.height ?? 0), 0];
    while (count < boxes.length && boxes[count].height <= left && !boxes[count].hasPageBreak)
      left -= boxes[count++].height;
    if (count === boxes.length) return left >= 0 ? [this, undefined] : [undefined, this];

    const next = boxes[count];
    const [head, tail] = next.divide(left, must && count === 0);
    const after = [...(tail ? [tail] : []), ...boxes.slice(count + 1)];
    if (head || next.hasPageBreak)
      return this.halves([...boxes.slice(0, count), ...(head ? [head] : [])], after);
    let end = count;
    while (end > 0 && (boxes[end - 1].isGap || boxes[end - 1].keepsWithNext)) end--;
    if (end === 0 && must) end = count;
    return this.halves(boxes.slice(0, end), boxes.slice(end));
  }

  draw(x: number, y: number): void {
    for (const box of this.heading ? [this.heading, ...this.boxes] : this.boxes) {
      box.draw(x, y);
      y += box.height;
    }
  }

  private halves(before: Box[], after: Box[]): Halves {
    const start = after.findIndex(({ isGap }) => !isGap);
    return [
      before.length > 0 ? new Stack(before, this.heading) : undefined,
      start >= 0 ? new Stack(after.slice(start), this.heading) : undefined,
    ];
  }
}

export interface Placed {
  x: number;
  box: Box | undefined;
}

export interface RowLook {
  /** Above and below its cells. */
  padding?: number;
  /** Draws what lies behind the cells, for each part of the row. */
  background?(x: number, y: number, height: number): void;
  /** It is divided wherever the page ends, however short it is. */
  flows?: boolean;
}

/** Boxes beside each other. */
export class Row implements Box {
  readonly height: number;

  constructor(
    private readonly cells: readonly Placed[],
    private readonly look: RowLook = {},
  ) {
    this.height =
      cells.reduce((most, { box }) => Math.max(most, box?.height ?? 0), 0) + 2 * (look.padding ?? 0);
  }

  divide(room: number, must: boolean): Halves {
    const { cells, look } = this;
    if (!must && !look.flows && this.height <= TALLEST_WHOLE) return [undefined, this];
    const inner = room - 2 * (look.padding ?? 0);
    const halves = cells.map(({ box }): Halves =>
      box && box.height > inner ? box.divide(inner, must) : [box, undefined],
    );
    // The cells of a row start on one page.
    if (inner < 0 || halves.some(([head, tail]) => tail && !head)) return [undefined, this];
    const half = (side: 0 | 1): Row | undefined =>
      halves.some((each) => each[side])
        ? new Row(
            cells.map(({ x }, index) => ({ x, box: halves[index][side] })),
            look,
          )
        : undefined;
    return [half(0), half(1)];
  }

  draw(x: number, y: number): void {
    this.look.background?.(x, y, this.height);
    for (const cell of this.cells) cell.box?.draw(x + cell.x, y + (this.look.padding ?? 0));
  }
}
