import type { Point } from './chart-data.js';
import { addUp, OTHER_COLOUR, type Folded } from './fold.js';
import { percent, spansOf, valueAxis } from './value-axis.js';

interface Track {
  /** The series, where a label has a track for each. */
  name?: string;
  value?: Point;
  bars: { colour: string; x: string; width: string; tip: string; link?: string }[];
}

export interface HorizontalBars {
  rows: { label: string; tracks: Track[] }[];
  /** Where zero is, if there are bars on both sides of it. */
  zero?: string;
}

/** Each bar has its name and its value beside it, so it needs no axis. */
export function horizontalBars(data: Folded, stacked: boolean): HorizontalBars {
  const { labels, series } = data;
  const spans = spansOf(data, stacked);
  const { place } = valueAxis(series, spans, { round: false });
  const isSeveral = series.length > 1;
  const rows = labels.map((label, index) => {
    const isOther = data.hasOther && !isSeveral && index === labels.length - 1;
    const tracks = series.map(({ name, colour, points }, at): Track => {
      const [from, to] = spans[at][index].map((value) => place(value));
      const bar = {
        colour: isOther ? OTHER_COLOUR : colour,
        x: percent(Math.min(from, to)),
        width: percent(Math.abs(to - from)),
        tip: `${isSeveral ? name : label}: ${points[index]?.text}`,
        link: points[index]?.link,
      };
      return { name: isSeveral ? name : undefined, value: points[index], bars: from === to ? [] : [bar] };
    });
    if (!stacked || !isSeveral) return { label, tracks };
    const value = addUp(
      data,
      tracks.map((track) => track.value),
    );
    return { label, tracks: [{ value, bars: tracks.flatMap(({ bars }) => bars) }] };
  });
  return { rows, zero: place(0) > 0 ? percent(place(0)) : undefined };
}
