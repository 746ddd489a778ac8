import type { TableColumn, TableRow } from '../../cells/table-column.js';
import { isMissing } from '../../support/types.js';

const WIDEST = 60;
const FILTER_BUTTON = 4;
const LEAST: Record<TableColumn['type'], number> = { text: 8, number: 6, day: 10, instant: 18, boolean: 7 };
const DOUBLE_WIDTH = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu;

/** In characters, judged by the first rows. A number that does not fit shows as `###`, so numbers get room to grow. */
export function widthOf(column: TableColumn, index: number, code: string, rows: readonly TableRow[]): number {
  const { type, heading } = column;
  if (column.isMuted) return heading.length + FILTER_BUTTON;
  const widths = rows.map(({ [index]: value }) => {
    if (isMissing(value)) return 0;
    if (type === 'text') return lengthOf(String(value)) * 1.1;
    if (type !== 'number') return 0;
    const [whole, fraction = ''] = String(value).split('.');
    const rest = code === 'General' ? fraction.length : code.replace(/#,##0|["\\]/g, '').length;
    return (whole.length * 4) / 3 + Math.max(rest, fraction.length) + 3;
  });
  return Math.ceil(Math.min(WIDEST, Math.max(LEAST[type], lengthOf(heading) + FILTER_BUTTON, ...widths)) + 3);
}

function lengthOf(text: string): number {
  const lines = text.slice(0, 500).replace(DOUBLE_WIDTH, '  ').split('\n');
  return Math.max(...lines.map((line) => line.length));
}
