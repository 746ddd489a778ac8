import { describeMistake, ruleMistakesIn } from '../../src/model/business/mistakes/find-mistakes.js';
import type { RecordingSchema } from '../migrations/recording-schema.js';
import type { ModelDescription } from './description.js';

export interface RuleWarning {
  model: ModelDescription;
  property?: string;
  message: string;
}

/** What is doubtful about some models' rules. Only the migrations know which keys of an adopted table cascade. */
export function ruleWarningsOf(models: ModelDescription[], schema: RecordingSchema): RuleWarning[] {
  const children = models.flatMap(({ fields }) => fields.flatMap(({ target }) => target ?? []));
  for (const { tableName, fields } of children.flatMap((child) => [child, child.owner ?? []].flat())) {
    const cascading = schema.table(tableName).foreignKeys.filter(({ onDelete }) => onDelete === 'cascade');
    for (const field of fields)
      field.cascades ||= cascading.some(({ columns }) => columns[0] === field.columnName);
  }
  return models.flatMap((model) =>
    ruleMistakesIn(model)
      .filter(({ isWarning }) => isWarning)
      .map((mistake) => ({ model, property: mistake.property, message: describeMistake(model, mistake) })),
  );
}
