import { entryOf } from '../support/memo.js';
import { t } from '../support/translate.js';

const ROWS_NAMED = 10;

/** In the order of their weight, since a notice is cut short. */
const WORDINGS = {
  total: (rows: string) => t('Left out as totals: {rows}.', { rows }),
  headings: (rows: string) => t('Left out as repeated headings: {rows}.', { rows }),
  newer: (rows: string) => t('What was changed here since the export is kept: {rows}.', { rows }),
  altered: (rows: string) =>
    t('Where a spreadsheet altered a value, the stored one is kept: {rows}.', { rows }),
  deleted: (rows: string) => t('Exported from records that are not here, and so added: {rows}.', { rows }),
  calledTotal: (rows: string) => t('Taken as records, though named like totals: {rows}.', { rows }),
};

/** What an import did that the user may not expect, though it is no error. */
export class Notes {
  private readonly rows = new Map<keyof typeof WORDINGS, Set<number>>();
  private readonly others: string[] = [];

  add(kind: keyof typeof WORDINGS, row: number): void {
    entryOf(this.rows, kind, () => new Set<number>()).add(row);
  }

  say(sentence: string): void {
    this.others.push(sentence);
  }

  get sentences(): string[] {
    const aboutRows = Object.entries(WORDINGS).flatMap(([kind, word]) => {
      const rows = this.rows.get(kind as keyof typeof WORDINGS);
      return rows ? word(inWords([...rows].sort((one, other) => one - other))) : [];
    });
    return [...aboutRows, ...this.others];
  }
}

function inWords(numbers: readonly number[]): string {
  if (numbers.length === 1) return t('row {row}', { row: numbers[0] });
  const values = { rows: numbers.slice(0, ROWS_NAMED).join(', '), count: numbers.length - ROWS_NAMED };
  return values.count > 0 ? t('rows {rows} and {count} more', values) : t('rows {rows}', values);
}
