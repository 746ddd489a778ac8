import type { Table } from '../../src/databases/schema/table.js';
import type { RecordingSchema } from './recording-schema.js';
import { call, type Step } from './steps.js';
import type { TableDefinition } from './table-definition.js';

type Check = [name: string, condition: string];

/** A check that has a new condition is in both. */
export function changedChecks(
  { name, declared }: TableDefinition,
  schema: RecordingSchema,
): { added: Check[]; dropped: Check[] } {
  const table = schema.table(name);
  const [old, wanted] = [schema.checksOf(table), declared?.checks ?? new Map<string, string>()];
  return {
    // One that the table was made with, by hand, serves as well.
    added: [...wanted].filter(([check, sql]) => old.get(check) !== sql && !table.checks.includes(sql)),
    dropped: [...old].filter(([check, sql]) => wanted.get(check) !== sql),
  };
}

export function addCheckStep(table: string, [name, condition]: Check): Step {
  const [up, down] = [call('addCheck', table, name, condition), call('dropCheck', table, name)];
  return { title: `add ${name} to ${table}`, subjects: [table], up: [up], down: [down] };
}

export function dropCheckStep(table: string, check: Check): Step {
  const { up, down, subjects } = addCheckStep(table, check);
  return { title: `drop ${check[0]} from ${table}`, subjects, up: down, down: up };
}

/** A check is SQL, which no rename of a property reaches. `before` are the columns that the table had. */
export function staleChecks({ name, declared }: TableDefinition, wanted: Table, before: string[]): string[] {
  return [...(declared?.checks ?? [])].flatMap(([check, condition]) => {
    const words =
      condition.replace(/'[^']*'/g, '').match(/"[^"]+"|[\p{L}\d_$]+(?![\p{L}\d_$]*\s*\()/gu) ?? [];
    const gone = words
      .map((word) => word.replaceAll('"', ''))
      .find((word) => before.includes(word) && !wanted.columns.has(word));
    return gone
      ? `The check ${check} names the column ${gone}, which ${name} will not have. Correct it in the entity.`
      : [];
  });
}
