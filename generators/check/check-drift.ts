import { join } from 'node:path';
import { messageOf, PurlinError } from '../../src/support/errors.js';
import type { AreaInfo } from '../../src/routing/area.js';
import { ModelMetadata } from '../../src/model/model-metadata.js';
import type { ModelClass } from '../../src/support/types.js';
import type { ModelDescription } from '../model/description.js';
import { ruleWarningsOf } from '../model/rule-warnings.js';
import { Origins } from '../migrations/origins.js';
import { Records } from '../plan/records.js';
import { Workspace } from '../plan/workspace.js';
import { descendantsOf, ts } from './compiler.js';
import type { CheckContext } from './context.js';
import { entityDrift, tableDrift, type Drift } from './drift.js';
import { placeOf, type Place } from './findings.js';

/** Models that have changed since their entities or their migrations were written. */
export async function checkDrift(context: CheckContext, areas: readonly AreaInfo[]): Promise<void> {
  const { root, findings } = context;
  const records = new Records(new Workspace(root)).all;
  if (records.length === 0) return;
  // Read as the scaffolder reads them, so that its command is sure to put things right.
  const { ModelReader } = await import('../model/model-reader.js');
  const { replayMigrations } = await import('../migrations/recording-schema.js');
  const { recallMeanings } = await import('../migrations/recall-meanings.js');
  const { PlannedModels } = await import('../migrations/planned-models.js');
  try {
    const reader = new ModelReader(root);
    const schema = await replayMigrations(root);
    const models = reader.read(reader.scaffolded(records));
    recallMeanings(new PlannedModels(reader, models), schema, new Origins());
    for (const { model, property, message } of ruleWarningsOf(models, schema))
      findings.warn(placeIn(context, model, property), message);
    for (const model of models) {
      const mapped = mappingOf(model, areas);
      const inEntity = mapped ? entityDrift(model, mapped) : [];
      const report = (drifts: Drift[], command: string): void => {
        for (const { property, problem, isWarning, hasRemedy } of drifts) {
          const place = placeIn(context, model, property);
          const message = hasRemedy ? problem : `${problem} Run: purlin ${command}`;
          if (isWarning) findings.warn(place, message);
          else findings.add(place, message, problem);
        }
      };
      // Scaffolding writes the migration too.
      if (inEntity.length > 0) report(inEntity, `scaffold ${(model.owner ?? model).name}`);
      else report(tableDrift(model, schema), 'migrate make');
    }
  } catch (error) {
    if (!(error instanceof PurlinError)) throw error;
    reportUnreadable(context, messageOf(error));
  }
}

function mappingOf(
  { name, tableName }: ModelDescription,
  areas: readonly AreaInfo[],
): ModelMetadata | undefined {
  const schemas = areas
    .flatMap(({ entities = [] }) => entities)
    .filter((entity) => typeof entity !== 'function');
  const entity = schemas.find(({ options }) => options.name === name && options.tableName === tableName);
  return entity && ModelMetadata.of(entity.options.target as ModelClass);
}

function placeIn(
  { root, program }: CheckContext,
  { file, name }: ModelDescription,
  property?: string,
): Place {
  const source = program.getSourceFile(join(root, file));
  const type =
    source && descendantsOf(source, ts.isClassDeclaration).find((each) => each.name?.text === name);
  const node =
    type?.members.find((member) => member.name?.getText() === property?.split('.')[0])?.name ?? type?.name;
  return node ? placeOf(node) : { file: join(root, file), line: 1, column: 1 };
}

/** The model reader gives a line for each problem, as `file:line: message`; a migration's names its file. */
function reportUnreadable({ root, findings }: CheckContext, text: string): void {
  const located = [...text.matchAll(/^(\S+\.ts):(\d+): (.*)$/gm)];
  for (const [, file, line, message] of located)
    findings.add({ file: join(root, file), line: Number(line), column: 1 }, message, message);
  const file = /migrations\/\S+\.ts|\.purlin\/\S+\.json/.exec(text)?.[0] ?? 'src/app.module.ts';
  if (located.length === 0) findings.add({ file: join(root, file), line: 1, column: 1 }, text, text);
}
