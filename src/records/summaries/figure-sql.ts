import type { Aggregate } from '../../databases/dialect.js';
import type { Field } from '../../model/field.js';
import { kinds } from '../../model/kinds.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { isLongDecimal } from '../sources.js';
import { sumInSql } from '../sums.js';
import type { PlannedFigure } from './plan.js';
import { valueIn, type Statement } from './statement.js';
import type { Part } from './tally.js';

export function figureSql(statement: Statement, figure: PlannedFigure): Aggregate<Part> {
  const { operation, field } = figure;
  if (!field) return { columns: [countOf(statement, figure)], read: ([rows]) => ({ count: Number(rows) }) };
  const { columns, read } = amountOf(statement, figure, field);
  if (operation !== 'average') return { columns, read: (values) => ({ count: 0, value: read(values) }) };
  return {
    columns: [countOf(statement, figure), ...columns],
    read: ([rows, ...rest]) => ({ count: Number(rows), value: read(rest) }),
  };
}

/** Near enough to find the foremost groups by. Their exact figures then put them in order. */
export function rankSql(statement: Statement, figure: PlannedFigure): string {
  const { operation, field } = figure;
  if (!field) return countOf(statement, figure);
  const column = statement.perRow(columnOf(statement, figure, field));
  const amount = kinds[field.kind].numeric ? statement.dialect.approximate(column) : column;
  if (operation === 'sum') return `COALESCE(SUM(${amount}), 0)`;
  return `${operation === 'average' ? 'AVG' : operation.toUpperCase()}(${amount})`;
}

/** Of the values of its field, or else of the rows of its list, or else of the records. */
function countOf(statement: Statement, figure: PlannedFigure): string {
  const { list, field } = figure;
  const counted = field ?? (list && ModelMetadata.targetOf(list).field(list.inverse as string));
  return `COUNT(${counted ? statement.perRow(columnOf(statement, figure, counted)) : '*'})`;
}

function amountOf(statement: Statement, figure: PlannedFigure, field: Field): Aggregate<unknown> {
  const { dialect, joins, perRow } = statement;
  const { operation, list } = figure;
  const column = columnOf(statement, figure, field);
  if (operation === 'sum' || operation === 'average') return sumInSql(dialect, field, column, perRow);
  const end = operation === 'min' ? 'MIN' : 'MAX';
  const { precision = 0, scale = 0 } = field;
  if (isLongDecimal(field)) return dialect.extremeLongDecimal(perRow(column), end, { precision, scale });
  return {
    ...valueIn(joins.tableOf({ list, references: [] }), field),
    columns: [`${end}(${perRow(column)})`],
  };
}

function columnOf({ joins }: Statement, { list }: PlannedFigure, field: Field): string {
  return valueIn(joins.tableOf({ list, references: [] }), field).columns[0];
}
