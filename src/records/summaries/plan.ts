import { PERIOD_UNITS, type PeriodUnit } from '../../locale/calendar.js';
import type { Field } from '../../model/field.js';
import { hasPeriods, kinds } from '../../model/kinds.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { PurlinError } from '../../support/errors.js';
import { requireRight } from '../access/rights.js';
import { summedField } from '../sums.js';
import { followPath, isListOfChildren, type FieldPath } from './field-path.js';
import type { AnySummaryQuery } from './query.js';

const OPERATIONS = ['count', 'sum', 'average', 'min', 'max'] as const;

export interface Grouping extends FieldPath {
  /** As the query spells it. */
  name: string;
  unit?: PeriodUnit;
}

export interface PlannedFigure {
  name: string;
  operation: (typeof OPERATIONS)[number];
  /** Set when it is over the rows or children of the records. */
  list?: Field;
  /** A count has none. */
  field?: Field;
}

/** A summary's query with its names looked up, and found to be allowed. */
export interface Plan {
  model: ModelMetadata;
  groupings: readonly Grouping[];
  figures: readonly PlannedFigure[];
  order?: { name: string; isDescending: boolean };
  limit?: number;
}

export function planOf(model: ModelMetadata, query: AnySummaryQuery): Plan {
  requireRight('read', model);
  const groupings = (query.by ?? []).map((name) => groupingOf(model, name));
  const figures = Object.entries(query.figures ?? {}).map(([name, wanted]) => figureOf(model, name, wanted));
  if (figures.length === 0)
    throw new PurlinError("A summary needs a figure, as in figures: { records: 'count' }.");
  const names = [...groupings, ...figures].map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated)
    throw new PurlinError(`A summary's rows cannot have "${repeated}" twice. Rename or drop one.`);
  refuseMultiplying(groupings, figures);

  const { orderBy, limit } = query;
  const order = orderBy
    ? { name: orderBy.replace(/^-/, ''), isDescending: orderBy.startsWith('-') }
    : undefined;
  if (order && !names.includes(order.name))
    throw new PurlinError(`A summary cannot be ordered by "${order.name}". It has: ${names.join(', ')}.`);
  if (limit !== undefined && !(Number.isSafeInteger(limit) && limit > 0))
    throw new PurlinError(`A summary's limit must be a whole number from 1, but is ${limit}.`);
  return { model, groupings, figures, order, limit };
}

export function groupingOf(model: ModelMetadata, name: string): Grouping {
  const [path, ...ending] = name.split(':');
  const found = followPath(model, path);
  const { list, field } = found;
  const refuse = (reason: string): never => {
    throw new PurlinError(`A summary of ${model.type.name} cannot be grouped by "${name}". ${reason}`);
  };
  if (list?.kind === 'collection') refuse(`Summarize ${ModelMetadata.targetOf(list).type.name} instead.`);
  if (field.members)
    refuse(`Name one of its members, such as "${path}.${field.members[0].name.split('.').pop()}".`);
  const { listed, brief, list: isList, cell } = kinds[field.kind];
  if (!listed || !brief || isList || field.upload)
    refuse('A group is one short value, or one related record.');
  if (ending.length === 0)
    return cell === 'instant' ? refuse(`Add a period, as in "${path}:day".`) : { ...found, name };
  if (!hasPeriods(field)) refuse('Only dates and times have periods.');
  const unit = PERIOD_UNITS.find((each) => each === ending.join(':'));
  return unit ? { ...found, name, unit } : refuse(`The periods are: ${PERIOD_UNITS.join(', ')}.`);
}

function figureOf(model: ModelMetadata, name: string, wanted: unknown): PlannedFigure {
  if (wanted === 'count') return { name, operation: 'count' };
  const refuse = (reason: string): never => {
    throw new PurlinError(`The figure "${name}" of ${model.type.name} cannot be worked out. ${reason}`);
  };
  const entries = Object.entries(wanted ?? {});
  const operation = OPERATIONS.find((each) => entries.length === 1 && each === entries[0][0]);
  if (!operation) return refuse(`Give 'count', or an object with one of: ${OPERATIONS.join(', ')}.`);
  const path = String(entries[0][1]);
  const { list, references, field } = followPath(model, path);
  if (references.length > 0)
    refuse(`"${path}" belongs to a related record, which several records may share.`);
  if (operation === 'count') {
    if (list || !isListOfChildren(field)) refuse(`"${path}" is not a list of owned rows or of children.`);
    requireRight('read', ModelMetadata.targetOf(field));
    return { name, operation, list: field };
  }
  if (operation === 'sum' || operation === 'average')
    summedField(list ? ModelMetadata.targetOf(list) : model, field.name);
  else if (!kinds[field.kind].ranged) refuse(`"${path}" is not a number, a date or a time.`);
  return { name, operation, list, field };
}

/** An order lies in as many groups of products as it has lines, so only a figure of the lines adds up. */
function refuseMultiplying(groupings: readonly Grouping[], figures: readonly PlannedFigure[]): void {
  const grouping = groupings.find(({ list }) => list);
  const other =
    grouping &&
    (figures.find(({ list }) => list !== grouping.list) ??
      groupings.find(({ list }) => list && list !== grouping.list));
  if (!grouping?.list || !other) return;
  const { name } = grouping.list;
  throw new PurlinError(
    `A summary by "${grouping.name}" cannot have "${other.name}", which would count a record once for each of its ${name}. ` +
      `Take each figure from those rows, as in { count: '${name}' }.`,
  );
}
