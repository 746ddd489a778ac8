import { columnFor, type TableColumn } from '../cells/table-column.js';
import { cellOf } from '../csv/write-cells.js';
import type { Grouping } from '../records/summaries/plan.js';
import type { Named } from '../records/summaries/query.js';
import { fieldOfFigure, figureHeading, groupHeading } from '../records/summaries/shown.js';
import type { Summary } from '../records/summaries/summary.js';
import type { OutputTable } from '../tables/table-file.js';

/** With no subtotals, so that a spreadsheet can add a column up. A summary with no groups has its total as its one row. */
export function outputOf(summary: Summary): Pick<OutputTable, 'columns' | 'rows'> {
  const { plan, locale } = summary.origin;
  const { groupings, figures } = plan;
  const columns = [
    ...groupings.map(groupColumn),
    ...figures.map((figure) => columnFor(fieldOfFigure(figure), figureHeading(figure))),
  ];
  const groupCell = ({ field, unit }: Grouping, value: unknown, { type }: TableColumn): unknown => {
    if (field.target) return (value as Named | null)?.name;
    return unit || type !== 'text' ? value : cellOf(field, value, locale);
  };
  const rows = (groupings.length > 0 ? summary.rows : [summary.total]).map((row) => [
    ...groupings.map((grouping, index) => groupCell(grouping, row[grouping.name], columns[index])),
    ...figures.map(({ name }) => row[name]),
  ]);
  return { columns, rows };
}

function groupColumn(grouping: Grouping): TableColumn {
  const { field, unit } = grouping;
  const heading = groupHeading(grouping);
  return unit
    ? { heading, type: unit === 'day' || unit === 'week' ? 'day' : 'text' }
    : columnFor(field, heading);
}
