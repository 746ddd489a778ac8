import type { Grouping } from '../../records/summaries/plan.js';
import {
  figureHeading,
  figureText,
  filledSubtotals,
  groupHeading,
  groupLabel,
} from '../../records/summaries/shown.js';
import type { Summary } from '../../records/summaries/summary.js';
import { PurlinError } from '../../support/errors.js';
import { entryOf } from '../../support/memo.js';
import { t } from '../../support/translate.js';
import { inSentence } from '../../support/words.js';
import type { PageRender } from '../page-render.js';
import { listLinks } from './list-links.js';

/** Past these, a grouping stays in the rows, where only the groups that have records take room. */
const [MOST_COLUMNS, MOST_CELLS] = [100, 50_000];

type Row = Record<string, unknown>;

interface Line {
  label: string;
  /** 0 for the outermost group. */
  depth: number;
  /** The lines that follow it add up to it. */
  isSubtotal: boolean;
  cells: { text?: string; url?: string; isTotal: boolean }[];
}

/** A summary as `_summary-table` draws it: an outline of its groups, and perhaps one of them as columns. */
export function describeTable(page: PageRender, summary: Summary, across?: string): object {
  const { plan, locale, isCut, refusal } = summary.origin;
  const { model, groupings, figures } = plan;
  const things = inSentence(t(model.pluralLabel));
  const asked = across === undefined ? undefined : groupingNamed(groupings, across);
  if (refusal) return { things, refusal: refusal.message };

  const others = groupings.filter((grouping) => grouping !== asked);
  const wanted = asked ? filledSubtotals(summary, asked) : [];
  const fits =
    wanted.length <= MOST_COLUMNS &&
    wanted.length * summary.subtotals(...namesOf(others)).length <= MOST_CELLS;
  const [pivot, down, columns] = asked && fits ? [asked, others, wanted] : [undefined, groupings, []];
  const linkTo = listLinks(page, summary);

  const cellsOf = (row: Row | undefined, isTotal: boolean): Line['cells'] => {
    const url = row && linkTo(row);
    return figures.map((figure) => ({
      text: row && figureText(figure, row[figure.name], locale),
      url,
      isTotal,
    }));
  };
  /** The cells of a row that has these groups: one set for each column, and then its own. */
  const cellsAt = (names: string[]): ((row: Row) => Line['cells']) => {
    if (!pivot) return (row) => cellsOf(row, false);
    const all = [...names, pivot.name];
    const crossed = new Map(summary.subtotals(...all).map((row) => [idOf(row, all), row]));
    return (row) => [
      ...columns.flatMap((column) =>
        cellsOf(crossed.get(idOf({ ...row, [pivot.name]: column[pivot.name] }, all)), false),
      ),
      ...cellsOf(row, true),
    ];
  };
  const levels = down.map((grouping, depth) => {
    const names = namesOf(down.slice(0, depth + 1));
    const under = new Map<string, Row[]>();
    for (const row of summary.subtotals(...names))
      entryOf(under, idOf(row, names.slice(0, -1)), () => []).push(row);
    return { grouping, names, under, cells: cellsAt(names) };
  });
  const linesUnder = (id: string, depth: number): Line[] => {
    if (depth === levels.length) return [];
    const { grouping, names, under, cells } = levels[depth];
    return (under.get(id) ?? []).flatMap((row) => [
      {
        label: groupLabel(grouping, row[grouping.name], locale),
        depth,
        isSubtotal: depth < levels.length - 1,
        cells: cells(row),
      },
      ...linesUnder(idOf(row, names), depth + 1),
    ]);
  };

  return {
    things,
    isEmpty: groupings.length > 0 && summary.rows.length === 0,
    heading: down.map(groupHeading).join(' / '),
    columns: pivot && columns.map((column) => groupLabel(pivot, column[pivot.name], locale)),
    figures: figures.map(figureHeading),
    lines: linesUnder(idOf({}, []), 0),
    total: {
      label: isCut ? t('Total, with those not shown') : t('Total'),
      cells: cellsAt([])(summary.total),
    },
    note: asked && !fits && t('There are too many columns to show side by side. A filter can narrow them.'),
  };
}

function groupingNamed(groupings: readonly Grouping[], name: string): Grouping {
  const grouping = groupings.find((each) => each.name === name);
  if (grouping) return grouping;
  throw new PurlinError(
    `summaryTable() has columns="${name}", but the summary is grouped by: ${namesOf(groupings).join(', ') || 'nothing'}.`,
  );
}

function namesOf(groupings: readonly Grouping[]): string[] {
  return groupings.map(({ name }) => name);
}

function idOf(row: Row, names: readonly string[]): string {
  return JSON.stringify(names.map((name) => row[name]));
}
