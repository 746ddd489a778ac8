import fc from 'fast-check';
import type { TableDefinition } from '../../../generators/migrations/table-definition.js';
import type { ColumnDefinition } from '../../../src/migrations/schema.js';
import { id } from '../../migrations/workbench.js';

type Side = 'before' | 'after';

/** Each kind of column, with the values of a table's two rows. A reference is to the first table. */
const KINDS: [ColumnDefinition, string, string][] = [
  [{ type: 'text', length: 8 }, '12', '-3'],
  [{ type: 'text', length: 40 }, 'Lämp 😀', 'a longer text'],
  [{ type: 'text' }, '1', '2'],
  [{ type: 'integer' }, '1', '2'],
  [{ type: 'integer', references: 'first' }, '1', '2'],
  [{ type: 'integer', references: 'first', onDelete: 'cascade' }, '1', '2'],
  [{ type: 'number' }, '9.99', '-0.5'],
  [{ type: 'decimal', precision: 10, scale: 2 }, '10.50', '7.00'],
  [{ type: 'decimal', precision: 20, scale: 3 }, '4.000', '12345678901234567.891'],
  [{ type: 'boolean' }, 'true', 'false'],
  [{ type: 'date' }, '2024-02-29', '1999-12-31'],
];

const shape = fc.record({
  kind: fc.constantFrom(...KINDS),
  nullable: fc.boolean(),
  rule: fc.constantFrom(undefined, 'unique', 'index'),
});
const column = fc.record({
  before: shape,
  after: shape,
  fate: fc.constantFrom('same', 'rules', 'rules', 'retyped', 'added', 'dropped'),
  renamed: fc.boolean(),
});
const table = fc.record({
  columns: fc.array(column, { minLength: 2, maxLength: 4 }),
  renamed: fc.boolean(),
  pairIsUnique: fc.record({ before: fc.boolean(), after: fc.boolean() }),
});

/** One or two tables, each as it is before and after a change of its model. */
export const scenarios = fc.array(table, { minLength: 1, maxLength: 2 });
type Scenario = typeof scenarios extends fc.Arbitrary<infer T> ? T : never;

function tableName(scenario: Scenario, place: number, side: Side) {
  return side === 'after' && scenario[place].renamed ? `new table ${place}` : `table_${place}`;
}

function columnsIn(scenario: Scenario, place: number, side: Side) {
  return scenario[place].columns.map(({ before, after, fate, renamed }, index) => {
    if (fate === (side === 'before' ? 'added' : 'dropped')) return undefined;
    const { rule, ...chosen } = side === 'before' || fate === 'same' ? before : after;
    const [type, ...values] = (side === 'after' && fate === 'retyped' ? after : before).kind;
    // A row is filled only with a value that the old type holds too, so that it can go back.
    const nullable =
      chosen.nullable || (fate === 'retyped' && before.nullable && !fits(before.kind[2], type));
    // Both rows of an added column get one value.
    const unique = rule === 'unique' && (fate !== 'added' || nullable);
    const references = type.references && `${tableName(scenario, 0, side)}.id`;
    return {
      table: tableName(scenario, place, side),
      column: side === 'after' && renamed ? `new column ${index}` : `column_${index}`,
      definition: { ...type, nullable, unique, index: rule === 'index', references },
      values,
    };
  });
}

export function tablesIn(scenario: Scenario, side: Side): TableDefinition[] {
  return scenario.map(({ pairIsUnique }, place) => {
    const columns = columnsIn(scenario, place, side).filter((each) => each !== undefined);
    return {
      name: tableName(scenario, place, side),
      columns: { id, ...Object.fromEntries(columns.map(({ column, definition }) => [column, definition])) },
      unique: pairIsUnique[side] && columns[0] ? [[columns[0].column, 'id']] : [],
    };
  });
}

/** Each stored value, with where it is before the change and where after. The second row is NULL if it may be. */
export function cellsOf(scenario: Scenario) {
  return scenario.flatMap((_, place) => {
    const afters = columnsIn(scenario, place, 'after');
    return columnsIn(scenario, place, 'before').flatMap((before, index) =>
      (before?.values ?? []).map((value, row) => ({
        value: row === 1 && before!.definition.nullable ? null : value,
        before: { ...before!, row },
        after: afters[index] && { ...afters[index], row },
      })),
    );
  });
}

/** What a user would answer. */
export function flagsFor(scenario: Scenario) {
  const flags = { rename: [] as string[], default: [] as string[], allowDataLoss: true };
  scenario.forEach(({ renamed }, place) => {
    if (renamed)
      flags.rename.push(`${tableName(scenario, place, 'before')}=${tableName(scenario, place, 'after')}`);
    const befores = columnsIn(scenario, place, 'before');
    columnsIn(scenario, place, 'after').forEach((after, index) => {
      if (!after) return;
      const before = befores[index];
      if (before && before.column !== after.column)
        flags.rename.push(`${before.table}.${before.column}=${after.column}`);
      if (after.definition.nullable || (before && !before.definition.nullable)) return;
      flags.default.push(`${after.table}.${after.column}=${(before ?? after).values[1]}`);
    });
  });
  return flags;
}

/** One spelling for all the ways in which the types spell a value. */
export function meaningOf(value: unknown) {
  if (value === null) return null;
  return String(value)
    .replace(/^true$/, '1')
    .replace(/^false$/, '0')
    .replace(/^(-?\d+\.\d*?)0*$/, '$1')
    .replace(/\.$/, '');
}

/** For the values of `KINDS` only. */
export function fits(
  value: string | null,
  { type, length, precision = 1, scale = 0, references }: ColumnDefinition,
) {
  if (value === null) return true;
  if (type === 'text') return [...value].length <= (length ?? Infinity);
  const pattern = {
    integer: references ? /^[12]$/ : /^-?\d+$/,
    number: /^-?\d{1,9}(\.\d+)?$/,
    decimal: new RegExp(`^-?\\d{1,${precision - scale}}(\\.\\d{0,${scale}})?$`),
    boolean: /^[01]$/,
    date: /^\d{4}-/,
  }[type as string];
  return pattern!.test(meaningOf(value)!);
}
