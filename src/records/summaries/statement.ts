import type { Aggregate, Dialect } from '../../databases/dialect.js';
import { databaseOf } from '../../databases/databases.js';
import { Calendar } from '../../locale/calendar.js';
import type { Locale } from '../../locale/locale.js';
import { normalizeDecimal } from '../../model/decimal.js';
import type { Field } from '../../model/field.js';
import { joinKey } from '../../model/key-text.js';
import { kinds } from '../../model/kinds.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { isMissing } from '../../support/types.js';
import { Parameters } from '../conditions.js';
import type { MatchingQuery } from '../matches.js';
import type { GridQuery } from '../page.js';
import type { RecordQuery } from '../record-query.js';
import { isLongDecimal } from '../sources.js';
import { sumInSql } from '../sums.js';
import { TableMap } from '../table-map.js';
import { Joins, type Table } from './joins.js';
import { listedKeysSql, ownersSql } from './listed-keys.js';
import type { Grouping, Plan, PlannedFigure } from './plan.js';
import { Stretches } from './stretches.js';
import type { Part } from './tally.js';

/** The SQL of a summary over the records themselves, or over one of their lists. No statement joins two lists. */
export class Statement {
  static async open(
    plan: Plan,
    source: MatchingQuery,
    query: GridQuery<object>,
    list?: Field,
  ): Promise<Statement> {
    const { manager } = source;
    const { dialect } = databaseOf(manager.connection);
    const parameters = new Parameters(dialect);
    const records = source.query(parameters);
    const owners = await ownersSql(manager, plan.model, parameters, query);
    if (owners) records.referringTo(...owners);
    const joins = new Joins(TableMap.of(manager.connection, plan.model), parameters);
    if (list) {
      const listed =
        list.kind === 'rows'
          ? undefined
          : await listedKeysSql(manager, ModelMetadata.targetOf(list), parameters);
      // A record without rows still makes its group, unless the groups are of the rows.
      const kind = plan.groupings.some((grouping) => grouping.list) ? 'JOIN' : 'LEFT JOIN';
      joins.addList(list, kind, listed);
    }
    return new Statement(records, joins, dialect, parameters);
  }

  private constructor(
    private readonly records: RecordQuery<object>,
    private readonly joins: Joins,
    private readonly dialect: Dialect,
    private readonly parameters: Parameters,
  ) {}

  async run(wanted: readonly Aggregate<unknown>[], ending = ''): Promise<unknown[][]> {
    return this.records.aggregate(wanted, this.joins.sql, ending);
  }

  /** It reads as undefined for a time in none of the periods that were looked for. */
  async group(grouping: Grouping, locale: Locale): Promise<Aggregate<unknown>> {
    const { field, unit } = grouping;
    const table = this.joins.tableOf(grouping);
    const stored = valueIn(table, field);
    if (!unit) return stored;
    const [column] = stored.columns;
    const ofInstants = kinds[field.kind].cell === 'instant';
    const [ends = []] = await this.run(
      ['MIN', 'MAX'].map((end) => ({ ...stored, columns: [`${end}(${column})`] })),
    );
    const days = async (): Promise<string[]> =>
      (
        await this.run(
          [{ columns: [this.dialect.dayText(column)], read: ([day]) => String(day) }],
          ' GROUP BY 1',
        )
      ).flat() as string[];
    const { starts, periods } = await Stretches.covering(
      Calendar.of(locale, unit),
      ofInstants,
      ends.filter((end) => !isMissing(end)) as (string | Date)[],
      days,
    );
    const bounds = starts
      .map((start) => table.map.parametersFor(field, start)?.[0])
      .map((start) => (ofInstants ? this.dialect.earliest(start) : start));
    return {
      columns: [this.dialect.countReached(column, bounds, (value) => this.parameters.add(value))],
      read: ([reached]) => (reached === null ? null : periods[Number(reached)]),
    };
  }

  figure(figure: PlannedFigure): Aggregate<Part> {
    const { operation, field } = figure;
    const count = `COUNT(${this.columnOf(figure)})`;
    if (!field) return { columns: [count], read: ([rows]) => ({ count: Number(rows) }) };
    const { columns, read } = this.amount(figure, field);
    return operation === 'average'
      ? {
          columns: [count, ...columns],
          read: ([rows, ...rest]) => ({ count: Number(rows), value: read(rest) }),
        }
      : { columns, read: (values) => ({ count: 0, value: read(values) }) };
  }

  /** Near enough to find the foremost groups by. Their exact figures then put them in order. */
  rank(figure: PlannedFigure): string {
    const { operation, field } = figure;
    const column = this.columnOf(figure);
    if (!field) return `COUNT(${column})`;
    const amount = kinds[field.kind].numeric ? this.dialect.approximate(column) : column;
    return operation === 'sum'
      ? `COALESCE(SUM(${amount}), 0)`
      : `${operation === 'average' ? 'AVG' : operation.toUpperCase()}(${amount})`;
  }

  private amount(figure: PlannedFigure, field: Field): Aggregate<unknown> {
    const { operation, list } = figure;
    const column = this.columnOf(figure);
    if (operation === 'sum' || operation === 'average') return sumInSql(this.dialect, field, column);
    const end = operation === 'min' ? 'MIN' : 'MAX';
    const { precision = 0, scale = 0 } = field;
    if (isLongDecimal(field)) return this.dialect.extremeLongDecimal(column, end, { precision, scale });
    return {
      ...valueIn(this.joins.tableOf({ list, references: [] }), field),
      columns: [`${end}(${column})`],
    };
  }

  private columnOf({ list, field }: PlannedFigure): string {
    const { map, alias } = this.joins.tableOf({ list, references: [] });
    const counted = field ?? (list && map.model.field(list.inverse as string));
    return counted ? map.sql(alias, map.columnsOf(counted)[0]) : '*';
  }
}

/** A field's value as a record holds it; for a reference, the related key. */
function valueIn({ map, alias }: Table, field: Field): Aggregate<unknown> {
  const columns = map.columnsOf(field);
  return {
    columns: columns.map((column) => map.sql(alias, column)),
    read(values) {
      if (values.some(isMissing)) return null;
      const parts = columns.map((column, index): unknown =>
        map.dataSource.driver.prepareHydratedValue(values[index], column.referencedColumn ?? column),
      );
      if (field.target) return joinKey(parts);
      return field.kind === 'decimal' ? normalizeDecimal(parts[0], field.scale ?? 0) : parts[0];
    },
  };
}
