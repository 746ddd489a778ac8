import type { Aggregate } from '../../databases/dialect.js';
import { Calendar } from '../../locale/calendar.js';
import type { Locale } from '../../locale/locale.js';
import { kinds } from '../../model/kinds.js';
import type { MappedColumn } from '../table-map.js';
import type { Grouping } from './plan.js';
import { valueIn, type Statement } from './statement.js';
import { Stretches, type Time } from './stretches.js';

/** The least and the greatest time that summaries have found in a column. Finding them takes a scan, and they seldom move. */
const knownEnds = new WeakMap<MappedColumn, Time[]>();

/** It reads as undefined for a time outside the periods that were looked for. With `mayGuess`, those are the last summary's. */
export async function groupSql(
  statement: Statement,
  grouping: Grouping,
  locale: Locale,
  mayGuess: boolean,
): Promise<Aggregate<unknown>> {
  const { dialect, joins, parameters, perRow } = statement;
  const { field, unit } = grouping;
  const table = joins.tableOf(grouping);
  const stored = valueIn(table, field);
  if (!unit) return { ...stored, columns: stored.columns.map(perRow) };

  const [[sql], [column]] = [stored.columns, table.map.columnsOf(field)];
  const [calendar, ofInstants] = [Calendar.of(locale, unit), kinds[field.kind].cell === 'instant'];
  const known = knownEnds.get(column) ?? [];
  const findStretches = async (): Promise<Stretches> => {
    const ends = await statement.ask(
      ['MIN', 'MAX'].map((end) => ({ ...stored, columns: [`${end}(${sql})`] })),
    );
    const found = Stretches.between(calendar, ofInstants, ends as Time[]);
    if (!found) {
      const days = await statement.ask([{ columns: [dialect.dayText(sql)], read: String }], ' GROUP BY 1');
      return Stretches.around(calendar, ofInstants, days);
    }
    const all = [...known, ...(ends as Time[])].sort((one, other) => (one < other ? -1 : 1));
    knownEnds.set(column, [all[0], all[all.length - 1]]);
    return found;
  };
  const { starts, periods } =
    (mayGuess && Stretches.between(calendar, ofInstants, known)) || (await findStretches());
  const bounds = starts
    .map((start) => table.map.parametersFor(field, start)?.[0])
    .map((start) => (ofInstants ? dialect.earliest(start) : start));
  return {
    columns: [perRow(dialect.countReached(sql, bounds, (value) => parameters.add(value)))],
    read: ([reached]) => (reached === null ? null : periods[Number(reached)]),
  };
}
