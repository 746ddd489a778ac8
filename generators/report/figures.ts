import { camelCase } from 'change-case';
import { hasPeriods, kinds } from '../../src/model/kinds.js';
import { PurlinError } from '../../src/support/errors.js';
import type { FieldDescription, ModelDescription } from '../model/description.js';
import type { Group } from './groups.js';
import { fieldNamed, summarizedModelOf, type NamedField } from './paths.js';

export const OPERATIONS = ['sum', 'average', 'min', 'max'] as const;
type Operation = (typeof OPERATIONS)[number];

export type FigureFlags = { count?: boolean } & Partial<Record<Operation, string[]>>;

export interface Figure {
  name: string;
  operation: Operation | 'count';
  /** As `summarize` takes it. */
  code: string;
  /** What it is of; for a count, the rows that it counts, if not the records. */
  of?: NamedField;
  list?: FieldDescription;
}

/** What a figure's name starts with, for an amount and for a time. A sum goes by its field's name alone, where that is free. */
const WORDS: Record<Operation, [string, string]> = {
  sum: ['total', 'total'],
  average: ['average', 'average'],
  min: ['lowest', 'earliest'],
  max: ['highest', 'latest'],
};

/** The count comes last, so that the first figure, which the chart shows, is one that was asked for by name. */
export function readFigures(given: ModelDescription, flags: FigureFlags, groups: readonly Group[]): Figure[] {
  const { model, rows } = summarizedModelOf(given);
  const grouped = groups.find(({ list }) => list);
  const taken = new Set(groups.map(({ name }) => name));
  const firstFree = (...names: string[]): string => {
    const name =
      names.map((each) => camelCase(each)).find((each) => !taken.has(each)) ?? `figure${taken.size}`;
    taken.add(name);
    return name;
  };

  const figures = OPERATIONS.flatMap((operation) =>
    [...new Set(flags[operation])].map((typed): Figure => {
      const of = fieldNamed(given, operation, typed);
      const { field, path, list, refuse } = of;
      const { numeric, ranged } = kinds[field.kind];
      if (of.isRelated)
        refuse(
          'It belongs to a related record, which would be counted once for each record that refers to it.',
        );
      if (operation === 'sum' || operation === 'average' ? !numeric : !ranged)
        refuse(
          `${field.name} is not a number${operation === 'min' || operation === 'max' ? ' or a date' : ''}.`,
        );
      if (grouped && list !== grouped.list)
        refuse(
          `A report by ${grouped.name} would count it once for each of the ${grouped.list?.name}. Name a field of those rows.`,
        );
      const word = WORDS[operation][Number(hasPeriods(field))];
      const plain = operation === 'sum' ? [field.name, path] : [];
      const name = firstFree(...plain, `${word} ${field.name}`, `${word} ${path}`);
      return { name, operation, code: `{ ${operation}: ${JSON.stringify(path)} }`, of, list };
    }),
  );
  const other = groups.find(({ list }) => list && list !== grouped?.list);
  if (other)
    throw new PurlinError(
      `A report cannot group by both ${grouped?.name} and ${other.name}, which lie in different lists. Drop one.`,
    );
  if (figures.length > 0 && !flags.count) return figures;
  const list = grouped?.list ?? rows;
  const code = list ? `{ count: ${JSON.stringify(list.name)} }` : '"count"';
  return [
    ...figures,
    { name: firstFree(list?.name ?? model.pluralName, 'count'), operation: 'count', code, list },
  ];
}
