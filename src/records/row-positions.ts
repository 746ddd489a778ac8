import type { EntityManager } from 'typeorm';
import { databaseOf } from '../databases/databases.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { runSql } from './sql.js';
import { TableMap } from './table-map.js';

/** A database tries a CASE's branches in turn, so a short one keeps the cost of a long list linear. */
const ROWS_AT_ONCE = 100;

/** Numbers the stored rows of a list from 1, in this order. No field maps the column, so no hook hears of it. */
export async function writePositions(
  manager: EntityManager,
  list: Field,
  rows: readonly object[],
): Promise<void> {
  const model = ModelMetadata.targetOf(list);
  const map = TableMap.of(manager.connection, model);
  const { driver } = manager.connection;
  const { dialect } = databaseOf(manager.connection);
  for (let done = 0; done < rows.length; done += ROWS_AT_ONCE) {
    const parameters: Record<string, unknown> = {};
    const tests = rows.slice(done, done + ROWS_AT_ONCE).map((row, index) => {
      const parts = (map.keyParameters(model.keyOf(row)) ?? []).map((value, part) => {
        parameters[`k${index}_${part}`] = value;
        return `${driver.escape(map.keyColumns[part].databaseName)} = ${dialect.parameter(`k${index}_${part}`, value)}`;
      });
      return parts.join(' AND ');
    });
    const branches = tests.map((test, index) => `WHEN ${test} THEN ${done + index + 1}`);
    await runSql(
      manager,
      `UPDATE ${map.table} SET ${driver.escape(list.position as string)} = CASE ${branches.join(' ')} END ` +
        `WHERE ${tests.join(' OR ')}`,
      parameters,
    );
  }
}
