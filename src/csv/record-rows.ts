import { amountIn } from '../cells/amounts.js';
import { fold, squash } from '../cells/cell-text.js';
import { invariantNumber } from '../locale/number-spelling.js';
import { entryOf } from '../support/memo.js';
import { yielder } from '../support/yielder.js';
import type { Layout } from './columns.js';
import type { Notes } from './notes.js';
import type { Row, Table } from './read-table.js';

/** Nothing but a total is called this. */
const SURE =
  'sub-? ?totals?|grand total|overall total|zwischensumme|teilergebnis|gesamtergebnis|gesamtsumme|sous-total|total général|' +
  'total general|total geral|subtotale|totale complessivo|subtotaal|eindtotaal|delsumma|mezisoučet|suma końcowa|общий итог|小計|小计|総計|总计';
/** A firm or a product may be called this too. */
const LIKELY =
  'totals?|sum|result|summe|gesamt|ergebnis|somme|résultat|suma|summa|soma|totaal|totale|totalt|razem|celkem|összesen|yhteensä|toplam|итого?|всего|合計|合计|합계';
const TOTAL = new RegExp(
  `^(?:(?<sure>${SURE})|${LIKELY})(?::? (?:for )?(?<after>.+))?:?$|^(?<before>.+) (?:(?<sureLast>${SURE})|${LIKELY}):?$`,
  'iu',
);
const LONGEST_LABEL = 80;
/** A total may start after any of this many earlier ones. */
const MOST_GROUPS = 200;

/** The rows that stand for records: not the headings again, nor a total. `notes` hears of each that is left out. */
export async function recordRowsOf(table: Table, layout: Layout, notes: Notes): Promise<Row[]> {
  const yieldIfDue = yielder();
  const totals = new Totals(table.headings.cells.length);
  for (const row of table.rows) {
    await yieldIfDue();
    if (repeats(row, table.headings)) {
      notes.add('headings', row.number);
      continue;
    }
    const label = row.cells.findIndex((cell) => cell.length <= LONGEST_LABEL && TOTAL.test(cell.trim()));
    const isInQuestion = (label >= 0 || row === table.rows.at(-1)) && !namesRecord(row, label, layout);
    const verdict = isInQuestion ? totals.judge(row, label) : undefined;
    if (verdict) notes.add(verdict, row.number);
    if (verdict === 'total') totals.closeGroup();
    else totals.records.push(row);
  }
  return totals.records;
}

function repeats({ cells }: Row, headings: Row): boolean {
  return headings.cells.every((heading, at) => {
    const cell = cells[at] ?? '';
    return (
      cell === heading ||
      (Math.abs(cell.length - heading.length) < 5 && cell !== '' && squash(cell) === squash(heading))
    );
  });
}

/** A row that has a key or a version is a record, whatever it is called. */
function namesRecord({ cells }: Row, label: number, { columns, version }: Layout): boolean {
  if (version !== undefined && cells[version]) return true;
  return columns.some(({ index, field }) => field.isKey && index !== label && cells[index]?.trim());
}

class Totals {
  readonly records: Row[] = [];
  /** How many records stood above each total. */
  private readonly starts = [0];
  /** For a column and a decimal mark: the sum of the first records, for each number of them. */
  private readonly running = new Map<string, number[]>();

  constructor(private readonly width: number) {}

  closeGroup(): void {
    this.starts.push(this.records.length);
  }

  /** `label` is the cell that has a total's word, or -1. */
  judge(row: Row, label: number): 'total' | 'calledTotal' | undefined {
    const above = this.records.at(-1);
    const hasText = (cells: readonly string[], at: number): boolean =>
      at !== label &&
      Boolean(cells[at]?.trim()) &&
      Number.isNaN(amountOf(cells[at], '.')) &&
      Number.isNaN(amountOf(cells[at], ','));
    const places = [...Array(this.width).keys()];
    const isBare = !places.some((at) => hasText(row.cells, at));
    const isBarer = isBare && above !== undefined && places.some((at) => hasText(above.cells, at));
    if (label < 0) return isBarer && this.addsUp(row, 2) ? 'total' : undefined;

    const { sure, sureLast, before, after } = TOTAL.exec(row.cells[label].trim())!.groups!;
    const group = before ?? after;
    if (group === undefined) return sure || this.addsUp(row, isBare ? 1 : 2) ? 'total' : 'calledTotal';
    const namesGroup = above?.cells.some((cell) => fold(cell) === fold(group));
    const isTotal = (sure ?? sureLast) ? isBare : isBare && this.addsUp(row, namesGroup || isBarer ? 1 : 2);
    return isTotal ? 'total' : undefined;
  }

  /** Whether one of its figures is the sum of at least `least` rows above it. */
  private addsUp({ cells }: Row, least: number): boolean {
    const end = this.records.length;
    const starts = [0, ...this.starts.slice(-MOST_GROUPS)].filter((start) => end - start >= least);
    return (['.', ','] as const).some((mark) =>
      cells.some((cell, at) => {
        const amount = amountOf(cell, mark);
        if (!amount) return false;
        const sums = entryOf(this.running, `${at}${mark}`, () => [0]);
        while (sums.length <= end)
          sums.push(sums.at(-1)! + (amountOf(this.records[sums.length - 1].cells[at], mark) || 0));
        // Each row may have been rounded to a cent.
        const slack = (start: number): number => Math.min(0.005 * (end - start + 1), Math.abs(amount) / 1000);
        return starts.some((start) => Math.abs(sums[end] - sums[start] - amount) <= slack(start));
      }),
    );
  }
}

function amountOf(cell: string | undefined, mark: '.' | ','): number {
  const { figures } = amountIn(cell ?? '');
  return figures === '-' ? 0 : Number(invariantNumber(figures, mark));
}
