import { ModelMetadata, type RecordKey } from '../../model/model-metadata.js';
import { recordFor } from '../../model/values.js';
import type { GridQuery } from '../page.js';
import type { CrudRepository } from '../repository.js';
import { orderOf, type Row } from './order.js';
import { planOf, type Grouping, type Plan } from './plan.js';
import type { AnySummaryQuery, Named } from './query.js';
import { sourceOf } from './source.js';
import { Summary, type Origin } from './summary.js';
import type { Tallied } from './tallied.js';
import { tallyInSql } from './tally-in-sql.js';
import { tallyRecords } from './tally-records.js';
import { Tally } from './tally.js';
import { checkGroups, TooManyGroupsError } from './too-many-groups.js';

const CONDITIONS = [
  'q',
  'fields',
  'filters',
  'anyOf',
  'ranges',
  'keys',
  'archived',
  'within',
  'groups',
] as const;

export async function workOut(repository: CrudRepository<object>, query: AnySummaryQuery): Promise<Summary> {
  const plan = planOf(ModelMetadata.of(repository.type), query);
  const conditions: GridQuery<object> = Object.fromEntries(
    CONDITIONS.filter((name) => query[name] !== undefined).map((name) => [name, query[name]]),
  );
  const source = await sourceOf(repository, conditions);
  const hasStore = 'query' in source || source.store !== undefined;
  try {
    const tallied = await ('query' in source
      ? tallyInSql(plan, source, conditions)
      : tallyRecords(plan, source, conditions));
    return await summaryOf(tallied, { plan, conditions, hasStore });
  } catch (refusal) {
    if (!(refusal instanceof TooManyGroupsError && query.failsLate)) throw refusal;
    const { total, origin } = await workOut(repository, { ...conditions, figures: query.figures });
    return new Summary([], total, { ...origin, plan, refusal });
  }
}

async function summaryOf(
  tallied: Tallied,
  origin: Pick<Origin, 'plan' | 'conditions' | 'hasStore'>,
): Promise<Summary> {
  const { plan } = origin;
  const total = tallied.total ?? new Tally(plan.figures);
  if (!tallied.total) for (const tally of tallied.tallies) total.addAll(tally);
  const tallyOf = new Map<Row, Tally>(
    (plan.groupings.length > 0 ? tallied.tallies : []).map((tally) => {
      const groups = plan.groupings.map(({ name }, index) => [name, tally.values[index]]);
      return [{ ...Object.fromEntries(groups), ...tally.results() }, tally];
    }),
  );
  const rows = contenders(plan, [...tallyOf.keys()]);
  for (const grouping of plan.groupings) if (grouping.field.target) await name(grouping, rows, tallied);
  const kept = rows.sort(orderOf(plan)).slice(0, plan.limit);
  checkGroups(kept.length);
  const isCut = kept.length < tallyOf.size;
  return new Summary(kept, total.results(), { ...origin, locale: tallied.locale, tallyOf, isCut });
}

/** The rows that may make a top ten, with those that tie for its last place. No others need their names loaded. */
function contenders(plan: Plan, rows: Row[]): Row[] {
  const { limit = Infinity, order, figures } = plan;
  if (rows.length <= limit || !figures.some((figure) => figure.name === order?.name)) return rows;
  const byFigure = orderOf({ ...plan, groupings: [] });
  const last = rows.sort(byFigure)[limit - 1];
  return rows.filter((row) => byFigure(row, last) <= 0);
}

/** A record that the actor does not have goes by its key, as it does in a list. */
async function name({ name, field }: Grouping, rows: Row[], { named }: Tallied): Promise<void> {
  const target = ModelMetadata.targetOf(field);
  const keys = [...new Set(rows.map((row) => row[name]))].filter((key) => key !== null) as RecordKey[];
  const records = new Map((await named(target, keys)).map((record) => [target.keyOf(record), record]));
  const groups = new Map<unknown, Named>(
    keys.map((key) => [key, { key, name: target.nameOf(records.get(key) ?? recordFor(field, key)) }]),
  );
  for (const row of rows) row[name] = groups.get(row[name]) ?? null;
}
